import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { createClient } from 'graphql-ws';

export function createApollo(url: string) {
  const socket = new GraphQLWsLink(createClient({ url: url.replace(/^http/, 'ws') }));
  const candles = relayStylePagination(['market', 'interval', 'from', 'to', 'fillGaps']);
  return new ApolloClient({
    link: ApolloLink.split(({ operationType }) => operationType === 'subscription', socket, new HttpLink({ uri: url })),
    cache: new InMemoryCache({ typePolicies: { Query: { fields: { candles } } } }),
  });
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
