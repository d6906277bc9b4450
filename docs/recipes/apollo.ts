import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { relayStylePagination } from '@apollo/client/utilities';
import { print } from 'graphql';
import { Observable } from 'rxjs';
import { createClient, forwardSubscription } from 'wickgate/client';

export function createApollo(url: string, apiKey?: string) {
  const client = createClient({ url, apiKey });
  const socket = new ApolloLink(
    ({ query, variables }) =>
      new Observable((observer) => forwardSubscription(client, { query: print(query), variables }, observer)),
  );
  const http = new HttpLink({ uri: url, headers: apiKey ? { 'x-api-key': apiKey } : {} });

  // Arguments that choose a page are left out of the key, so that the pages of one list are joined.
  const pages = () =>
    relayStylePagination((args) =>
      Object.keys(args ?? {})
        .filter((name) => !['first', 'after', 'last', 'before'].includes(name))
        .sort(),
    );
  const cache = new InMemoryCache({
    typePolicies: {
      Query: { fields: { candles: pages(), markets: pages(), pools: pages(), tokens: pages() } },
      Market: { fields: { candles: pages() } },
      Pool: { fields: { candles: pages(), swaps: pages() } },
      Token: { fields: { candles: pages(), pools: pages() } },
      Account: { fields: { positions: pages(), swaps: pages() } },
      // A ticker has no id. With this key, `tickerUpdates` updates what `tickers` loaded.
      Ticker: { keyFields: ({ symbol }) => (symbol ? `Ticker:${symbol}` : false) },
    },
  });

  // Without this, one field that fails would make Apollo discard the whole answer.
  const keepData = { errorPolicy: 'all' } as const;
  const apollo = new ApolloClient({
    link: ApolloLink.split(({ operationType }) => operationType === 'subscription', socket, http),
    cache,
    defaultOptions: { query: keepData, watchQuery: keepData },
  });
  // `defaultOptions` has no entry for subscriptions.
  const subscribe = apollo.subscribe.bind(apollo);
  apollo.subscribe = (options) => subscribe({ ...options, errorPolicy: options.errorPolicy ?? 'all' });
  return apollo;
}

// Apollo's types ask for the defaults to be declared.
declare module '@apollo/client' {
  namespace ApolloClient.DeclareDefaultOptions {
    interface Query {
      errorPolicy: 'all';
    }
    interface WatchQuery {
      errorPolicy: 'all';
    }
  }
}

// For older candles: fetchMore({ variables: { before: pageInfo.startCursor } })
export const CANDLES = gql`
  query Candles($market: String!, $before: String) {
    candles(market: $market, interval: MINUTE_1, last: 100, before: $before) {
      edges { cursor node { id openTime close closed } }
      pageInfo { hasPreviousPage startCursor }
    }
  }
`;

// A candle has the same id here as in the query, so Apollo updates it in place.
export const UPDATES = gql`
  subscription Updates($market: String!) {
    candleUpdates(market: $market, interval: MINUTE_1) {
      candle { id openTime close closed }
    }
  }
`;
