/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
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

export type ChartSearchQueryVariables = Exact<{
  search?: string;
}>;


export type ChartSearchQuery = { readonly markets: { readonly nodes: ReadonlyArray<{ readonly symbol: string, readonly base: string | null, readonly quote: string | null, readonly description: string | null, readonly active: boolean, readonly priceStep: string | null, readonly token: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null, readonly chain: { readonly name: string } } | null, readonly pool: { readonly name: string | null, readonly feeRate: string | null, readonly tvlUsd: string | null, readonly chain: { readonly name: string }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null } | null }>, readonly warnings: ReadonlyArray<{ readonly message: string }> } | null };

export type FoundMarketFragment = { readonly symbol: string, readonly base: string | null, readonly quote: string | null, readonly description: string | null, readonly active: boolean, readonly priceStep: string | null, readonly token: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null, readonly chain: { readonly name: string } } | null, readonly pool: { readonly name: string | null, readonly feeRate: string | null, readonly tvlUsd: string | null, readonly chain: { readonly name: string }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null } | null };

export type FoundTokenFragment = { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null };

export type MarketFactsQueryVariables = Exact<{
  symbol?: string;
}>;


export type MarketFactsQuery = { readonly market: { readonly pool: { readonly address: string, readonly name: string | null, readonly feeRate: string | null, readonly dynamicFee: boolean | null, readonly price: string | null, readonly tvlUsd: string | null, readonly createdAt: string | null, readonly chain: { readonly slug: string, readonly name: string, readonly evmChainId: number | null, readonly explorerUrl: string | null }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly stats: { readonly feeApr: string | null } | null, readonly provenance: ReadonlyArray<{ readonly stale: boolean }> } | null, readonly token: { readonly address: string, readonly symbol: string | null, readonly logoUrl: string | null, readonly name: string | null, readonly marketCapUsd: string | null, readonly fdvUsd: string | null, readonly liquidityUsd: string | null, readonly chain: { readonly slug: string, readonly name: string, readonly evmChainId: number | null, readonly explorerUrl: string | null }, readonly provenance: ReadonlyArray<{ readonly stale: boolean }> } | null } | null };

export type ExploredChainFragment = { readonly slug: string, readonly name: string, readonly evmChainId: number | null, readonly explorerUrl: string | null };

export type PoolDepthQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
  around?: number;
}>;


export type PoolDepthQuery = { readonly pool: { readonly depth: ReadonlyArray<{ readonly tickLower: number, readonly tickUpper: number, readonly liquidity: string }> | null } | null };

export type PortfolioQueryVariables = Exact<{
  chain?: string | number;
  address?: string;
  after?: string | null | undefined;
}>;


export type PortfolioQuery = { readonly account: { readonly positions: { readonly matchedBy: PositionMatch, readonly nodes: ReadonlyArray<{ readonly id: string, readonly tokenId: string | null, readonly tickLower: number, readonly tickUpper: number, readonly priceLower: string | null, readonly priceUpper: string | null, readonly inRange: boolean | null, readonly fullRange: boolean | null, readonly amount0: string | null, readonly amount1: string | null, readonly valueUsd: string | null, readonly collectable0: string | null, readonly collectable1: string | null, readonly collectableUsd: string | null, readonly pool: { readonly address: string, readonly marketSymbol: string, readonly price: string | null, readonly tick: number | null, readonly feeRate: string | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly logoUrl: string | null } | null } | null }>, readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null }, readonly provenance: ReadonlyArray<{ readonly stale: boolean }>, readonly warnings: ReadonlyArray<{ readonly message: string }> } | null } | null };

export type PositionChainsQueryVariables = Exact<{ [key: string]: never; }>;


export type PositionChainsQuery = { readonly chains: ReadonlyArray<{ readonly slug: string, readonly name: string, readonly sources: ReadonlyArray<Source> | null }> };

export type StartingMarketsQueryVariables = Exact<{ [key: string]: never; }>;


export type StartingMarketsQuery = { readonly btc: { readonly nodes: ReadonlyArray<{ readonly symbol: string }> } | null, readonly eth: { readonly nodes: ReadonlyArray<{ readonly symbol: string }> } | null, readonly sol: { readonly nodes: ReadonlyArray<{ readonly symbol: string }> } | null, readonly doge: { readonly nodes: ReadonlyArray<{ readonly symbol: string }> } | null, readonly pool: { readonly nodes: ReadonlyArray<{ readonly symbol: string }> } | null };

export type SymbolsFragment = { readonly nodes: ReadonlyArray<{ readonly symbol: string }> };

export type WatchlistLabelsQueryVariables = Exact<{
  markets?: ReadonlyArray<string> | string;
}>;


export type WatchlistLabelsQuery = { readonly tickers: ReadonlyArray<{ readonly market: { readonly symbol: string, readonly base: string | null, readonly quote: string | null, readonly description: string | null, readonly active: boolean, readonly priceStep: string | null, readonly token: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null, readonly chain: { readonly name: string } } | null, readonly pool: { readonly name: string | null, readonly feeRate: string | null, readonly tvlUsd: string | null, readonly chain: { readonly name: string }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null } | null } | null } | null> };

export type LabelledMarketFragment = { readonly symbol: string, readonly base: string | null, readonly quote: string | null, readonly description: string | null, readonly active: boolean, readonly priceStep: string | null, readonly token: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null, readonly chain: { readonly name: string } } | null, readonly pool: { readonly name: string | null, readonly feeRate: string | null, readonly tvlUsd: string | null, readonly chain: { readonly name: string }, readonly protocol: { readonly slug: string, readonly name: string | null } | null, readonly baseToken: { readonly address: string } | null, readonly token0: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null, readonly token1: { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null } | null } | null };

export type NamedTokenFragment = { readonly address: string, readonly symbol: string | null, readonly name: string | null, readonly logoUrl: string | null };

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
export const FoundTokenFragmentDoc = new TypedDocumentString(`
    fragment FoundToken on Token {
  address
  symbol
  name
  logoUrl
}
    `, {"fragmentName":"FoundToken"}) as unknown as TypedDocumentString<FoundTokenFragment, unknown>;
export const FoundMarketFragmentDoc = new TypedDocumentString(`
    fragment FoundMarket on Market {
  symbol
  base
  quote
  description
  active
  priceStep
  token {
    ...FoundToken
    chain {
      name
    }
  }
  pool {
    name
    feeRate
    tvlUsd
    chain {
      name
    }
    protocol {
      slug
      name
    }
    baseToken {
      address
    }
    token0 {
      ...FoundToken
    }
    token1 {
      ...FoundToken
    }
  }
}
    fragment FoundToken on Token {
  address
  symbol
  name
  logoUrl
}`, {"fragmentName":"FoundMarket"}) as unknown as TypedDocumentString<FoundMarketFragment, unknown>;
export const ExploredChainFragmentDoc = new TypedDocumentString(`
    fragment ExploredChain on Chain {
  slug
  name
  evmChainId
  explorerUrl
}
    `, {"fragmentName":"ExploredChain"}) as unknown as TypedDocumentString<ExploredChainFragment, unknown>;
export const SymbolsFragmentDoc = new TypedDocumentString(`
    fragment Symbols on MarketConnection {
  nodes {
    symbol
  }
}
    `, {"fragmentName":"Symbols"}) as unknown as TypedDocumentString<SymbolsFragment, unknown>;
export const NamedTokenFragmentDoc = new TypedDocumentString(`
    fragment NamedToken on Token {
  address
  symbol
  name
  logoUrl
}
    `, {"fragmentName":"NamedToken"}) as unknown as TypedDocumentString<NamedTokenFragment, unknown>;
export const LabelledMarketFragmentDoc = new TypedDocumentString(`
    fragment LabelledMarket on Market {
  symbol
  base
  quote
  description
  active
  priceStep
  token {
    ...NamedToken
    chain {
      name
    }
  }
  pool {
    name
    feeRate
    tvlUsd
    chain {
      name
    }
    protocol {
      slug
      name
    }
    baseToken {
      address
    }
    token0 {
      ...NamedToken
    }
    token1 {
      ...NamedToken
    }
  }
}
    fragment NamedToken on Token {
  address
  symbol
  name
  logoUrl
}`, {"fragmentName":"LabelledMarket"}) as unknown as TypedDocumentString<LabelledMarketFragment, unknown>;
export const ChartSearchDocument = new TypedDocumentString(`
    query ChartSearch($search: String! = "eth") {
  markets(search: $search, first: 40) {
    nodes {
      ...FoundMarket
    }
    warnings {
      message
    }
  }
}
    fragment FoundMarket on Market {
  symbol
  base
  quote
  description
  active
  priceStep
  token {
    ...FoundToken
    chain {
      name
    }
  }
  pool {
    name
    feeRate
    tvlUsd
    chain {
      name
    }
    protocol {
      slug
      name
    }
    baseToken {
      address
    }
    token0 {
      ...FoundToken
    }
    token1 {
      ...FoundToken
    }
  }
}
fragment FoundToken on Token {
  address
  symbol
  name
  logoUrl
}`) as unknown as TypedDocumentString<ChartSearchQuery, ChartSearchQueryVariables>;
export const MarketFactsDocument = new TypedDocumentString(`
    query MarketFacts($symbol: String! = "pool:ethereum:0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27") {
  market(symbol: $symbol) {
    pool {
      address
      name
      chain {
        ...ExploredChain
      }
      protocol {
        slug
        name
      }
      baseToken {
        address
      }
      token0 {
        address
        symbol
        name
        logoUrl
      }
      token1 {
        address
        symbol
        name
        logoUrl
      }
      feeRate
      dynamicFee
      price
      tvlUsd
      stats {
        feeApr
      }
      createdAt
      provenance {
        stale
      }
    }
    token {
      address
      symbol
      logoUrl
      name
      chain {
        ...ExploredChain
      }
      marketCapUsd
      fdvUsd
      liquidityUsd
      provenance {
        stale
      }
    }
  }
}
    fragment ExploredChain on Chain {
  slug
  name
  evmChainId
  explorerUrl
}`) as unknown as TypedDocumentString<MarketFactsQuery, MarketFactsQueryVariables>;
export const PoolDepthDocument = new TypedDocumentString(`
    query PoolDepth($chain: ChainRef! = "ethereum", $address: String! = "0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27", $around: Int! = 200) {
  pool(chain: $chain, address: $address) {
    depth(around: $around) {
      tickLower
      tickUpper
      liquidity
    }
  }
}
    `) as unknown as TypedDocumentString<PoolDepthQuery, PoolDepthQueryVariables>;
export const PortfolioDocument = new TypedDocumentString(`
    query Portfolio($chain: ChainRef! = "ethereum", $address: String! = "0x1111111111111111111111111111111111111111", $after: String) {
  account(chain: $chain, address: $address) {
    positions(first: 20, after: $after, open: true) {
      matchedBy
      nodes {
        id
        tokenId
        tickLower
        tickUpper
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
          marketSymbol
          price
          tick
          feeRate
          baseToken {
            address
          }
          token0 {
            address
            symbol
            logoUrl
          }
          token1 {
            address
            symbol
            logoUrl
          }
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
      provenance {
        stale
      }
      warnings {
        message
      }
    }
  }
}
    `) as unknown as TypedDocumentString<PortfolioQuery, PortfolioQueryVariables>;
export const PositionChainsDocument = new TypedDocumentString(`
    query PositionChains {
  chains {
    slug
    name
    sources
  }
}
    `) as unknown as TypedDocumentString<PositionChainsQuery, PositionChainsQueryVariables>;
export const StartingMarketsDocument = new TypedDocumentString(`
    query StartingMarkets {
  btc: markets(search: "BTC/USDT", first: 1) {
    ...Symbols
  }
  eth: markets(search: "ETH/USDT", first: 1) {
    ...Symbols
  }
  sol: markets(search: "SOL/USDT", first: 1) {
    ...Symbols
  }
  doge: markets(search: "DOGE/USDT", first: 1) {
    ...Symbols
  }
  pool: markets(search: "WETH/USDC", first: 1) {
    ...Symbols
  }
}
    fragment Symbols on MarketConnection {
  nodes {
    symbol
  }
}`) as unknown as TypedDocumentString<StartingMarketsQuery, StartingMarketsQueryVariables>;
export const WatchlistLabelsDocument = new TypedDocumentString(`
    query WatchlistLabels($markets: [String!]! = ["binance:BTC/USDT"]) {
  tickers(markets: $markets) {
    market {
      ...LabelledMarket
    }
  }
}
    fragment LabelledMarket on Market {
  symbol
  base
  quote
  description
  active
  priceStep
  token {
    ...NamedToken
    chain {
      name
    }
  }
  pool {
    name
    feeRate
    tvlUsd
    chain {
      name
    }
    protocol {
      slug
      name
    }
    baseToken {
      address
    }
    token0 {
      ...NamedToken
    }
    token1 {
      ...NamedToken
    }
  }
}
fragment NamedToken on Token {
  address
  symbol
  name
  logoUrl
}`) as unknown as TypedDocumentString<WatchlistLabelsQuery, WatchlistLabelsQueryVariables>;