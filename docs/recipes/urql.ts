import { Client, cacheExchange, type Exchange, fetchExchange, subscriptionExchange } from '@urql/core';
import { createClient, forwardSubscription } from 'wickgate/client';

export function createUrql(url: string, apiKey?: string, cache: Exchange = cacheExchange) {
  const client = createClient({ url, apiKey });
  const subscriptions = subscriptionExchange({
    forwardSubscription: ({ query = '', variables }) => ({
      subscribe: (observer) => ({ unsubscribe: forwardSubscription(client, { query, variables }, observer) }),
    }),
  });
  return new Client({
    url,
    fetchOptions: { headers: apiKey ? { 'x-api-key': apiKey } : {} },
    exchanges: [cache, fetchExchange, subscriptions],
  });
}
