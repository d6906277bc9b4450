import { POOL_KINDS, type PoolFacts, type PoolKind, type TokenFacts } from '../domain/onchain.ts';
import type { SourceName } from '../domain/source-name.ts';

export type SourceOrder = readonly SourceName[];

/** `existence` is the order for learning whether there is such an entity, when no selected field tells. */
export type FieldOrder<Facts> = Readonly<Record<Exclude<keyof Facts, 'chain' | 'address'> | 'existence', SourceOrder>>;

// The chain comes first for what it knows exactly, and then the sources that take many addresses in one call.
// A test holds docs/onchain.md to these tables.

const POOL_IDENTITY: SourceOrder = ['GECKOTERMINAL', 'HYDRIC', 'KLINE', 'TOKEN_AGGREGATION', 'RPC', 'LP_INTELLIGENCE'];
const POOL_BALANCE: SourceOrder = ['RPC', 'GECKOTERMINAL', 'HYDRIC', 'KLINE'];
const POOL_TRADING: SourceOrder = ['GECKOTERMINAL', 'KLINE'];
const POOL_KEY: SourceOrder = ['RPC', 'HYDRIC', 'LP_INTELLIGENCE'];
const POOL_STATE: SourceOrder = ['RPC', 'HYDRIC'];

/** The sources whose `stats` have `feeApr`, and windows of more than a day. */
export const YIELD_SOURCES: SourceOrder = ['HYDRIC'];

export const POOL_FIELD_ORDER: FieldOrder<PoolFacts> = {
  existence: POOL_IDENTITY,
  name: POOL_TRADING,
  protocol: POOL_IDENTITY,
  kind: POOL_KEY,
  details: POOL_KEY,
  token0: POOL_IDENTITY,
  token1: POOL_IDENTITY,
  extraTokens: POOL_IDENTITY,
  baseSide: [...POOL_TRADING, 'TOKEN_AGGREGATION'],
  // Only the chain and hydric have the present value of a dynamic fee.
  feeRate: ['RPC', 'HYDRIC', 'GECKOTERMINAL', 'KLINE', 'LP_INTELLIGENCE'],
  dynamicFee: POOL_KEY,
  hook: POOL_KEY,
  tickSpacing: POOL_KEY,
  tick: POOL_STATE,
  sqrtPriceX96: POOL_STATE,
  // A root price is exact, and a vendor's ratio is rounded.
  price: ['RPC', 'HYDRIC', 'GECKOTERMINAL', 'KLINE'],
  priceUsd0: POOL_TRADING,
  priceUsd1: POOL_TRADING,
  priceNative0: POOL_TRADING,
  priceNative1: POOL_TRADING,
  tvlUsd: ['GECKOTERMINAL', 'HYDRIC', 'KLINE', 'TOKEN_AGGREGATION'],
  balance0: POOL_BALANCE,
  balance1: POOL_BALANCE,
  statsDay1: ['HYDRIC', 'GECKOTERMINAL', 'KLINE', 'TOKEN_AGGREGATION'],
  statsDay7: YIELD_SOURCES,
  statsDay30: YIELD_SOURCES,
  statsDay90: YIELD_SOURCES,
  activity: POOL_TRADING,
  lockedLiquidityShare: POOL_TRADING,
  createdAtMs: ['GECKOTERMINAL', 'HYDRIC', 'KLINE', 'LP_INTELLIGENCE'],
  createdBlock: ['LP_INTELLIGENCE'],
};

const TOKEN_IDENTITY: SourceOrder = ['GECKOTERMINAL', 'HYDRIC', 'TOKEN_AGGREGATION', 'LP_INTELLIGENCE'];
const TOKEN_MARKET: SourceOrder = ['GECKOTERMINAL', 'HYDRIC', 'TOKEN_AGGREGATION'];
const TOKEN_SUPPLY: SourceOrder = ['GECKOTERMINAL'];

export const TOKEN_FIELD_ORDER: FieldOrder<TokenFacts> = {
  existence: [...TOKEN_IDENTITY, 'KLINE', 'RPC'],
  symbol: [...TOKEN_IDENTITY, 'RPC'],
  name: [...TOKEN_IDENTITY, 'RPC'],
  decimals: ['RPC', ...TOKEN_IDENTITY, 'KLINE'],
  logoUrl: [...TOKEN_MARKET, 'KLINE'],
  priceUsd: TOKEN_MARKET,
  priceChange24h: ['GECKOTERMINAL'],
  totalSupply: [...TOKEN_SUPPLY, 'RPC'],
  fdvUsd: TOKEN_SUPPLY,
  marketCapUsd: TOKEN_SUPPLY,
  liquidityUsd: TOKEN_MARKET,
  volumeUsd24h: TOKEN_SUPPLY,
  lastTradeAtMs: TOKEN_SUPPLY,
  launchpad: TOKEN_SUPPLY,
  coingeckoId: [...TOKEN_SUPPLY, 'KLINE'],
};

/** A list comes from one source: the first of these that takes the question and has rows for it. */
export const LIST_ORDER = {
  pools: ['GECKOTERMINAL', 'HYDRIC', 'LP_INTELLIGENCE', 'TOKEN_AGGREGATION'],
  tokens: ['HYDRIC', 'TOKEN_AGGREGATION', 'GECKOTERMINAL', 'LP_INTELLIGENCE'],
  poolSwaps: ['LP_INTELLIGENCE', 'GECKOTERMINAL', 'RPC'],
  accountSwaps: ['LP_INTELLIGENCE'],
  accountPositions: ['RPC', 'LP_INTELLIGENCE'],
} as const satisfies Record<string, SourceOrder>;

// The sources that can take an argument which the others cannot, and which the gateway cannot apply for them.
export const BASKET_SOURCES: SourceOrder = ['HYDRIC'];
export const CURATED_TOKEN_SOURCES: SourceOrder = ['TOKEN_AGGREGATION'];
export const TOKEN_TRADING_FILTER_SOURCES: SourceOrder = ['HYDRIC'];
export const CHAIN_PROTOCOL_SOURCES: SourceOrder = ['GECKOTERMINAL'];

/** The sources whose lists hold only some designs of pool. */
export const LISTED_POOLS: Partial<Record<SourceName, { readonly name: string; readonly kinds: readonly PoolKind[] }>> =
  {
    HYDRIC: { name: 'concentrated-liquidity pools', kinds: POOL_KINDS },
    LP_INTELLIGENCE: { name: 'Uniswap v4 pools', kinds: ['V4'] },
  };

/** For a source that lists pools only by token: nearly every pool of any size holds a member of one of these. */
export const MAJOR_BASKETS: readonly string[] = ['btc-pegged-tokens', 'eth-pegged-tokens', 'usd-stablecoins'];
