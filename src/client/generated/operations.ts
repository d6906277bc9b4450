/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
/** Why a candle was sent. Whatever the kind, it replaces the candle with the same open time. */
export type CandleUpdateKind =
  /** A candle replayed because of `from`. The last one may still be forming. */
  | 'BACKFILL'
  /** The source changed a closed candle, or delivered one for a period that it had left empty. The only kind whose open time can lie before that of an earlier message. */
  | 'CORRECTION'
  /** The forming candle changed, or a candle closed. */
  | 'LIVE'
  /** The latest candle, as the first message of a subscription without `from`. */
  | 'SNAPSHOT'
  /** Only with `status: true`. `stale` has changed, and the latest candle is repeated. */
  | 'STATUS';

/** The length of a candle. Periods are counted from midnight UTC, whatever the vendor's own time zone. */
export type Interval =
  /** One day, from 00:00 UTC. */
  | 'DAY_1'
  /** One hour. */
  | 'HOUR_1'
  /** Two hours. */
  | 'HOUR_2'
  /** Four hours. */
  | 'HOUR_4'
  /** Six hours. */
  | 'HOUR_6'
  /** Eight hours. */
  | 'HOUR_8'
  /** Twelve hours. */
  | 'HOUR_12'
  /** One minute. */
  | 'MINUTE_1'
  /** Three minutes. */
  | 'MINUTE_3'
  /** Five minutes. */
  | 'MINUTE_5'
  /** Fifteen minutes. */
  | 'MINUTE_15'
  /** Thirty minutes. */
  | 'MINUTE_30'
  /** One calendar month. */
  | 'MONTH_1'
  /** One second. */
  | 'SECOND_1'
  /** One week, from Monday 00:00 UTC. */
  | 'WEEK_1'
  /** One calendar year. */
  | 'YEAR_1';

/** What makes a position an account's. It depends on the source. */
export type PositionMatch =
  /** The account changed its liquidity in a transaction of its own. Someone else may hold it, and `liquidity` is the sum of this account's changes. */
  | 'INITIATOR'
  /** The account holds the position's NFT now. */
  | 'OWNER';

/** A vendor or node behind the gateway. */
export type Source =
  /** Binance spot markets. */
  | 'BINANCE'
  /** Bybit spot markets. */
  | 'BYBIT'
  /** GeckoTerminal: pools, tokens, trades and pool candles. */
  | 'GECKOTERMINAL'
  /** hydric: concentrated-liquidity pools, their yields and tokens. */
  | 'HYDRIC'
  /** K-Line: pool candles, pool details, holders and coin metadata. */
  | 'KLINE'
  /** KuCoin spot markets. */
  | 'KUCOIN'
  /** Kwery: spot, perpetual, oracle and prediction-market candles. */
  | 'KWERY'
  /** LP Intelligence: Uniswap v4 pools, swaps and positions. */
  | 'LP_INTELLIGENCE'
  /** MoxieMetrx: coins priced in African currencies. */
  | 'MOXIE'
  /** OKX spot markets. */
  | 'OKX'
  /** The chain itself, read through a JSON-RPC node: Uniswap v2, v3 and v4. */
  | 'RPC'
  /** Token Aggregation: chains 138 and 651940. */
  | 'TOKEN_AGGREGATION'
  /** Address transfer monitoring. */
  | 'TRANSFERS';

/** How a source's latest requests from this gateway process went. */
export type SourceHealth =
  /** Some requests fail or are being held back. */
  | 'DEGRADED'
  /** It does not answer, or refuses the gateway. */
  | 'DOWN'
  /** The operator has not turned it on. */
  | 'NOT_CONFIGURED'
  /** Nothing has needed it yet. */
  | 'UNTRIED'
  /** It answers. */
  | 'UP';

/** Which way a swap went for the pool's `baseToken`. Where no source names the base, the quote is the pool's stablecoin, or else the chain's coin (`token1` if both are), and the base is the other token. */
export type SwapSide =
  /** The trader got the base token. */
  | 'BUY'
  /** The trader paid the base token. */
  | 'SELL';

export type AccountPositionsQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
  open?: boolean | null | undefined;
  source?: Source | null | undefined;
  after?: string | null | undefined;
}>;


export type AccountPositionsQuery = { readonly account: { readonly positions: { readonly matchedBy: PositionMatch, readonly nodes: ReadonlyArray<{ readonly id: string, readonly tokenId: string | null, readonly liquidity: string | null, readonly priceLower: string | null, readonly priceUpper: string | null, readonly inRange: boolean | null, readonly fullRange: boolean | null, readonly amount0: string | null, readonly amount1: string | null, readonly valueUsd: string | null, readonly collectable0: string | null, readonly collectable1: string | null, readonly collectableUsd: string | null, readonly pool: { readonly address: string, readonly price: string | null, readonly feeRate: string | null, readonly token0: { readonly address: string, readonly symbol: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null } | null } | null }>, readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null }, readonly provenance: ReadonlyArray<{ readonly stale: boolean }>, readonly warnings: ReadonlyArray<{ readonly code: string, readonly message: string }> } | null } | null };

export type FeedHistoryQueryVariables = Exact<{
  market?: string;
  interval?: Interval;
  from?: string | number | null | undefined;
  to?: string | number | null | undefined;
  first?: number | null | undefined;
  after?: string | null | undefined;
  last?: number | null | undefined;
  before?: string | null | undefined;
}>;


export type FeedHistoryQuery = { readonly candles: { readonly nodes: ReadonlyArray<{ readonly openTime: string, readonly closeTime: string, readonly open: string, readonly high: string, readonly low: string, readonly close: string, readonly volume: string | null, readonly quoteVolume: string | null, readonly closed: boolean }>, readonly pageInfo: { readonly hasPreviousPage: boolean, readonly hasNextPage: boolean, readonly startCursor: string | null, readonly endCursor: string | null }, readonly provenance: ReadonlyArray<{ readonly source: Source, readonly fetchedAt: string, readonly stale: boolean, readonly simulated: boolean }>, readonly warnings: ReadonlyArray<{ readonly code: string, readonly message: string }> } | null };

export type FeedUpdatesSubscriptionVariables = Exact<{
  market?: string;
  interval?: Interval;
  from?: string | number | null | undefined;
}>;


export type FeedUpdatesSubscription = { readonly candleUpdates: { readonly kind: CandleUpdateKind, readonly stale: boolean, readonly candle: { readonly openTime: string, readonly closeTime: string, readonly open: string, readonly high: string, readonly low: string, readonly close: string, readonly volume: string | null, readonly quoteVolume: string | null, readonly closed: boolean } } };

export type GatewaySourcesQueryVariables = Exact<{ [key: string]: never; }>;


export type GatewaySourcesQuery = { readonly sources: ReadonlyArray<{ readonly source: Source, readonly health: SourceHealth, readonly simulated: boolean }> };

export type MarketDetailsQueryVariables = Exact<{
  symbol?: string;
}>;


export type MarketDetailsQuery = { readonly market: { readonly symbol: string, readonly base: string | null, readonly quote: string | null, readonly description: string | null, readonly active: boolean, readonly intervals: ReadonlyArray<Interval>, readonly priceStep: string | null } | null };

export type MarketSuggestionsQueryVariables = Exact<{
  search?: string | null | undefined;
  source?: Source | null | undefined;
  first?: number | null | undefined;
}>;


export type MarketSuggestionsQuery = { readonly markets: { readonly nodes: ReadonlyArray<{ readonly symbol: string, readonly description: string | null, readonly active: boolean }>, readonly warnings: ReadonlyArray<{ readonly code: string, readonly message: string }> } | null };

export type SwapHistoryQueryVariables = Exact<{
  chain?: string | number;
  pool?: string;
  side?: SwapSide | null | undefined;
  minValueUsd?: string | number | null | undefined;
  source?: Source | null | undefined;
  first?: number | null | undefined;
  after?: string | null | undefined;
}>;


export type SwapHistoryQuery = { readonly pool: { readonly swaps: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly timestamp: string | null, readonly blockNumber: string | null, readonly logIndex: number | null, readonly transactionHash: string, readonly side: SwapSide | null, readonly valueUsd: string | null, readonly priceAfter: string | null, readonly amountIn: string | null, readonly amountOut: string | null, readonly tokenIn: { readonly address: string, readonly symbol: string | null } | null, readonly tokenOut: { readonly address: string, readonly symbol: string | null } | null }>, readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null }, readonly provenance: ReadonlyArray<{ readonly source: Source, readonly fetchedAt: string, readonly stale: boolean }>, readonly warnings: ReadonlyArray<{ readonly code: string, readonly message: string }> } | null } | null };

export type SwapStreamSubscriptionVariables = Exact<{
  chain?: string | number;
  pool?: string;
  side?: SwapSide | null | undefined;
  minValueUsd?: string | number | null | undefined;
  source?: Source | null | undefined;
}>;


export type SwapStreamSubscription = { readonly swaps: { readonly removed: boolean, readonly swap: { readonly id: string, readonly timestamp: string | null, readonly blockNumber: string | null, readonly logIndex: number | null, readonly transactionHash: string, readonly side: SwapSide | null, readonly valueUsd: string | null, readonly priceAfter: string | null, readonly amountIn: string | null, readonly amountOut: string | null, readonly tokenIn: { readonly address: string, readonly symbol: string | null } | null, readonly tokenOut: { readonly address: string, readonly symbol: string | null } | null }, readonly provenance: ReadonlyArray<{ readonly source: Source, readonly fetchedAt: string }>, readonly warnings: ReadonlyArray<{ readonly code: string, readonly message: string }> } };

export type WatchlistUpdatesSubscriptionVariables = Exact<{
  markets?: ReadonlyArray<string> | string;
}>;


export type WatchlistUpdatesSubscription = { readonly tickerUpdates: ReadonlyArray<{ readonly symbol: string, readonly lastPrice: string | null, readonly priceChange24h: string | null, readonly open24h: string | null, readonly high24h: string | null, readonly low24h: string | null, readonly volume24h: string | null, readonly quoteVolume24h: string | null, readonly bid: string | null, readonly ask: string | null, readonly time: string | null, readonly stale: boolean }> };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}

export const AccountPositionsDocument = new TypedDocumentString(`
    query AccountPositions($chain: ChainRef! = "ethereum", $address: String! = "0x1111111111111111111111111111111111111111", $open: Boolean, $source: Source, $after: String) {
  account(chain: $chain, address: $address) {
    positions(first: 25, after: $after, open: $open, source: $source) {
      nodes {
        id
        tokenId
        liquidity
        priceLower
        priceUpper
        inRange
        fullRange
        amount0
        amount1
        valueUsd
        collectable0
        collectable1
        collectableUsd
        pool {
          address
          price
          feeRate
          token0 {
            address
            symbol
          }
          token1 {
            address
            symbol
          }
        }
      }
      matchedBy
      pageInfo {
        hasNextPage
        endCursor
      }
      provenance {
        stale
      }
      warnings {
        code
        message
      }
    }
  }
}
    `) as unknown as TypedDocumentString<AccountPositionsQuery, AccountPositionsQueryVariables>;
export const FeedHistoryDocument = new TypedDocumentString(`
    query FeedHistory($market: String! = "binance:BTC/USDT", $interval: Interval! = MINUTE_1, $from: DateTime, $to: DateTime, $first: Int, $after: String, $last: Int, $before: String) {
  candles(
    market: $market
    interval: $interval
    from: $from
    to: $to
    first: $first
    after: $after
    last: $last
    before: $before
  ) {
    nodes {
      openTime
      closeTime
      open
      high
      low
      close
      volume
      quoteVolume
      closed
    }
    pageInfo {
      hasPreviousPage
      hasNextPage
      startCursor
      endCursor
    }
    provenance {
      source
      fetchedAt
      stale
      simulated
    }
    warnings {
      code
      message
    }
  }
}
    `) as unknown as TypedDocumentString<FeedHistoryQuery, FeedHistoryQueryVariables>;
export const FeedUpdatesDocument = new TypedDocumentString(`
    subscription FeedUpdates($market: String! = "binance:BTC/USDT", $interval: Interval! = MINUTE_1, $from: DateTime) {
  candleUpdates(market: $market, interval: $interval, from: $from, status: true) {
    kind
    stale
    candle {
      openTime
      closeTime
      open
      high
      low
      close
      volume
      quoteVolume
      closed
    }
  }
}
    `) as unknown as TypedDocumentString<FeedUpdatesSubscription, FeedUpdatesSubscriptionVariables>;
export const GatewaySourcesDocument = new TypedDocumentString(`
    query GatewaySources {
  sources {
    source
    health
    simulated
  }
}
    `) as unknown as TypedDocumentString<GatewaySourcesQuery, GatewaySourcesQueryVariables>;
export const MarketDetailsDocument = new TypedDocumentString(`
    query MarketDetails($symbol: String! = "binance:BTC/USDT") {
  market(symbol: $symbol) {
    symbol
    base
    quote
    description
    active
    intervals
    priceStep
  }
}
    `) as unknown as TypedDocumentString<MarketDetailsQuery, MarketDetailsQueryVariables>;
export const MarketSuggestionsDocument = new TypedDocumentString(`
    query MarketSuggestions($search: String = "btc", $source: Source, $first: Int = 20) {
  markets(search: $search, source: $source, first: $first) {
    nodes {
      symbol
      description
      active
    }
    warnings {
      code
      message
    }
  }
}
    `) as unknown as TypedDocumentString<MarketSuggestionsQuery, MarketSuggestionsQueryVariables>;
export const SwapHistoryDocument = new TypedDocumentString(`
    query SwapHistory($chain: ChainRef! = "ethereum", $pool: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27", $side: SwapSide, $minValueUsd: Decimal, $source: Source, $first: Int = 20, $after: String) {
  pool(chain: $chain, address: $pool) {
    swaps(
      first: $first
      after: $after
      side: $side
      minValueUsd: $minValueUsd
      source: $source
    ) {
      nodes {
        id
        timestamp
        blockNumber
        logIndex
        transactionHash
        side
        valueUsd
        priceAfter
        amountIn
        amountOut
        tokenIn {
          address
          symbol
        }
        tokenOut {
          address
          symbol
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
      provenance {
        source
        fetchedAt
        stale
      }
      warnings {
        code
        message
      }
    }
  }
}
    `) as unknown as TypedDocumentString<SwapHistoryQuery, SwapHistoryQueryVariables>;
export const SwapStreamDocument = new TypedDocumentString(`
    subscription SwapStream($chain: ChainRef! = "ethereum", $pool: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27", $side: SwapSide, $minValueUsd: Decimal, $source: Source) {
  swaps(
    chain: $chain
    pool: $pool
    side: $side
    minValueUsd: $minValueUsd
    source: $source
    removals: true
  ) {
    removed
    swap {
      id
      timestamp
      blockNumber
      logIndex
      transactionHash
      side
      valueUsd
      priceAfter
      amountIn
      amountOut
      tokenIn {
        address
        symbol
      }
      tokenOut {
        address
        symbol
      }
    }
    provenance {
      source
      fetchedAt
    }
    warnings {
      code
      message
    }
  }
}
    `) as unknown as TypedDocumentString<SwapStreamSubscription, SwapStreamSubscriptionVariables>;
export const WatchlistUpdatesDocument = new TypedDocumentString(`
    subscription WatchlistUpdates($markets: [String!]! = ["binance:BTC/USDT", "okx:ETH/USDT"]) {
  tickerUpdates(markets: $markets) {
    symbol
    lastPrice
    priceChange24h
    open24h
    high24h
    low24h
    volume24h
    quoteVolume24h
    bid
    ask
    time
    stale
  }
}
    `) as unknown as TypedDocumentString<WatchlistUpdatesSubscription, WatchlistUpdatesSubscriptionVariables>;