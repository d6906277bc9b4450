import { Environment, Network, Observable } from 'relay-runtime';
import { createClient, forwardSubscription } from 'wickgate/client';

export function createRelay(url: string, apiKey?: string) {
  const client = createClient({ url, apiKey });
  const headers = { 'content-type': 'application/json', ...(apiKey && { 'x-api-key': apiKey }) };
  const network = Network.create(
    async ({ text }, variables) => {
      const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query: text, variables }) });
      return response.json();
    },
    ({ text }, variables) =>
      Observable.create((sink) => forwardSubscription(client, { query: text ?? '', variables }, sink)),
  );
  return new Environment({ network });
}
