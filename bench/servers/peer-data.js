// What all peers serve, from memory. Every value is a ready string, so they do less work per field than the gateway.
import { cursorCodec } from '../../dist/domain/cursor.js';

export const typeDefs = `
  scalar DateTime
  scalar ChainRef
  enum Interval { MINUTE_1 DAY_1 }
  type Candle {
    id: ID! openTime: String! open: String! high: String! low: String! close: String! volume: String trades: Int closed: Boolean!
  }
  type CandleEdge { cursor: String! node: Candle! }
  type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
  type CandleConnection { edges: [CandleEdge!]! pageInfo: PageInfo! }
  type CandleUpdate { kind: String! candle: Candle! }
  type Token { address: String! symbol: String }
  type Pool { address: String! feeRate: String tvlUsd: String token0: Token token1: Token }
  type Query {
    candles(market: String!, interval: Interval!, from: DateTime, first: Int): CandleConnection
    pool(chain: ChainRef!, address: String!): Pool
  }
  type Subscription { candleUpdates(market: String!, interval: Interval!): CandleUpdate! }
`;

export function createQueries({ candles = [], pools = [] }) {
  const firstMs = Date.parse(candles[0]?.openTime);
  const anyList = cursorCodec('');
  const places = candles.map(({ openTime }) => anyList.encode(Date.parse(openTime)).slice(anyList.prefix.length));
  const poolsByAddress = new Map(pools.map((pool) => [pool.address, pool]));

  return {
    pool: (_, { address }) => poolsByAddress.get(address),
    candles(_, { market, interval, from, first }) {
      const { prefix } = cursorCodec(JSON.stringify(['candles', market, interval, { fromMs: from, fillGaps: false }]));
      const start = Math.ceil((from - firstMs) / 60_000);
      const edges = candles
        .slice(start, start + first)
        .map((node, i) => ({ cursor: prefix + places[start + i], node }));
      const cursors = { startCursor: edges[0].cursor, endCursor: edges.at(-1).cursor };
      return { edges, pageInfo: { hasNextPage: true, hasPreviousPage: false, ...cursors } };
    },
  };
}
