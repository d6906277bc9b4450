import { Client, cacheExchange, fetchExchange, subscriptionExchange } from '@urql/core';
import { createClient } from 'graphql-ws';

export function createUrql(url: string) {
  const socket = createClient({ url: url.replace(/^http/, 'ws') });
  const subscriptions = subscriptionExchange({
    forwardSubscription: ({ query = '', ...rest }) => ({
      subscribe: (sink) => ({ unsubscribe: socket.subscribe({ ...rest, query }, sink) }),
    }),
  });
  return new Client({ url, exchanges: [cacheExchange, fetchExchange, subscriptions] });
}
