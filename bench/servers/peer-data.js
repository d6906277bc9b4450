// What all peers serve, from memory. Every value is a ready string, so they do less work per field than the gateway.
import { cursorCodec } from '../../dist/domain/cursor.js';

export const typeDefs = `
  scalar DateTime
  enum Interval { MINUTE_1 DAY_1 }
  type Candle {
    id: ID! openTime: String! open: String! high: String! low: String! close: String! volume: String trades: Int closed: Boolean!
  }
  type CandleEdge { cursor: String! node: Candle! }
  type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
  type CandleConnection { edges: [CandleEdge!]! pageInfo: PageInfo! }
  type CandleUpdate { kind: String! candle: Candle! }
  type Token { address: String! symbol: String }
  enum StatsWindow { DAY_1 }
  enum PoolOrder { TVL }
  type PoolStats { volumeUsd: String feesUsd: String feeApr: String }
  type Pool { address: String! feeRate: String tvlUsd: String token0: Token token1: Token stats(window: StatsWindow): PoolStats }
  type PoolConnection { nodes: [Pool!]! }
  type Ticker { symbol: String! lastPrice: String priceChange24h: String high24h: String low24h: String quoteVolume24h: String }
  type Position {
    tokenId: String inRange: Boolean priceLower: String priceUpper: String amount0: String amount1: String
    collectable0: String collectable1: String valueUsd: String pool: Pool
  }
  type PositionConnection { nodes: [Position!]! }
  type Account { positions(first: Int): PositionConnection }
  type Query {
    candles(market: String!, interval: Interval!, from: DateTime, first: Int): CandleConnection
    pool(chain: String!, address: String!): Pool
    pools(orderBy: PoolOrder, first: Int): PoolConnection
    tickers(markets: [String!]!): [Ticker]!
    account(chain: String!, address: String!): Account
  }
  type Subscription { candleUpdates(market: String!, interval: Interval!): CandleUpdate! }
`;

/** The least that an audit or metrics plugin does: it looks at every result. */
export function countingPlugin() {
  const counts = { results: 0, failed: 0 };
  function onExecuteDone({ result }) {
    counts.results++;
    if (result.errors) counts.failed++;
  }
  return { onExecute: () => ({ onExecuteDone }) };
}

export function createQueries({ candles = [], pools = [], screen = {} }) {
  const firstMs = Date.parse(candles[0]?.openTime);
  const anyList = cursorCodec('');
  const endings = candles.map(({ openTime }) => anyList.encode(Date.parse(openTime)).slice(anyList.prefix.length));
  const poolsByAddress = new Map(pools.map((pool) => [pool.address, pool]));

  return {
    pool: (_, { address }) => poolsByAddress.get(address.toLowerCase()),
    pools: () => screen.pools,
    tickers: () => screen.tickers,
    account: () => screen.account,
    candles(_, { market, interval, from, first }) {
      const { prefix } = cursorCodec(JSON.stringify(['candles', market, interval, { fromMs: from, fillGaps: false }]));
      const start = Math.ceil((from - firstMs) / 60_000);
      const edges = candles
        .slice(start, start + first)
        .map((node, i) => ({ cursor: prefix + endings[start + i], node }));
      const cursors = { startCursor: edges[0].cursor, endCursor: edges.at(-1).cursor };
      return { edges, pageInfo: { hasNextPage: true, hasPreviousPage: false, ...cursors } };
    },
  };
}
