import type { OnchainRef } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import type { Decimal } from '../../domain/decimal.ts';
import type { Grid } from '../../domain/grid.ts';
import type { PoolKind, StatsWindow } from '../../domain/onchain.ts';
import type { TimeRange } from '../../domain/time.ts';

/** Names a price series. Any two asset symbols make a pair; an unknown symbol gets a seeded price. */
export interface SeriesSpec {
  readonly base: string;
  readonly quote: string;
  /** Each venue trades a pair at a slightly different price, and with its own volume. */
  readonly venue?: string;
  /** A thin market has minutes without a trade. */
  readonly thin?: boolean;
}

export interface WorldCandle {
  readonly openTimeMs: number;
  readonly open: Decimal;
  readonly high: Decimal;
  readonly low: Decimal;
  readonly close: Decimal;
  readonly volume: Decimal;
  readonly quoteVolume: Decimal;
  readonly trades: number;
  /** Whether its period is over. */
  readonly closed: boolean;
}

export interface WorldToken extends OnchainRef {
  /** The symbol that prices it: `ETH` for WETH. */
  readonly asset: string;
  /** Hostile tokens have null, huge, NUL-padded or markup names and null or absurd decimals. */
  readonly symbol: string | null;
  readonly name: string | null;
  readonly decimals: number | null;
  readonly logoUrl: string | null;
  /** False where vendors have no price for it, and send null, 0 or `"NaN"`. */
  readonly priced: boolean;
  readonly totalSupply: Decimal;
}

export interface WorldPool extends OnchainRef {
  /** `OTHER` has no ticks: a constant-product or DODO pool. A `V4` pool's address is the hash of its key. */
  readonly kind: PoolKind | 'OTHER';
  readonly protocol: { readonly slug: string; readonly name: string };
  /** A deep pool of well-known tokens, with a swap every half minute. The others trade a few times an hour. */
  readonly major: boolean;
  /** On EVM chains, the lower address. */
  readonly token0: WorldToken;
  readonly token1: WorldToken;
  /** GeckoTerminal's and K-Line's choice of sides. */
  readonly base: WorldToken;
  readonly quote: WorldToken;
  /** In millionths; the current one where the fee is dynamic. */
  readonly fee: number;
  readonly dynamicFee: boolean;
  readonly tickSpacing: number;
  readonly hook: string | null;
  readonly createdAtMs: number;
  readonly createdBlock: number;
}

export interface WorldPoolState {
  /** Whole token1 per whole token0. */
  readonly price: Decimal;
  readonly sqrtPriceX96: bigint;
  readonly tick: number;
  readonly tvlUsd: Decimal;
  readonly amount0: Decimal;
  readonly amount1: Decimal;
  readonly stats: Readonly<Record<StatsWindow, { volumeUsd: Decimal; feesUsd: Decimal; feeApr: Decimal }>>;
}

export interface WorldSwap {
  readonly pool: WorldPool;
  readonly timeMs: number;
  readonly blockNumber: number;
  readonly blockHash: string;
  readonly transactionIndex: number;
  readonly logIndex: number;
  readonly transactionHash: string;
  readonly initiator: string;
  readonly sender: string;
  /** Whether the trader paid token0. */
  readonly zeroForOne: boolean;
  /** Unsigned. A token without usable decimals is counted with 18. */
  readonly amount0Raw: bigint;
  readonly amount1Raw: bigint;
  readonly amount0: Decimal;
  readonly amount1: Decimal;
  readonly valueUsd: Decimal;
  readonly sqrtPriceX96: bigint;
  readonly tick: number;
}

/** Swaps are ordered by block, then log index. */
export type LogPosition = Pick<WorldSwap, 'blockNumber' | 'logIndex'>;

export interface WorldPosition {
  readonly pool: WorldPool;
  readonly tokenId: bigint;
  readonly owner: string;
  /** Who sent the minting transaction; for some positions that is not the owner. */
  readonly initiator: string;
  readonly tickLower: number;
  readonly tickUpper: number;
  readonly liquidity: bigint;
  readonly fees0Raw: bigint;
  readonly fees1Raw: bigint;
  readonly createdAtMs: number;
  readonly createdBlock: number;
}

/** One made-up market that every sandbox vendor reports on. All of it follows from the seed and the clock. */
export interface World {
  /** No series has a candle before this. */
  readonly startsAtMs: number;
  /** A number in [0, 1) that depends only on the seed and the keys. */
  random(...keys: (string | number)[]): number;
  /** Hex digits, without `0x`, that depend only on the seed and the keys. */
  hex(length: number, ...keys: (string | number)[]): string;

  /** The pairs that exchanges list. */
  readonly spotMarkets: readonly (SeriesSpec & { readonly active: boolean })[];
  /**
   * The candles that open in the range and have had a trade by `asOfMs` (default now), oldest first. Every grid adds
   * up to every coarser one, and a forming candle grows by the second into its final values.
   */
  candles(series: SeriesSpec, grid: Grid, range: TimeRange, asOfMs?: number): WorldCandle[];
  /** The last traded price at that time (default now). */
  price(series: SeriesSpec, timeMs?: number): Decimal;
  priceStep(series: SeriesSpec): Decimal;

  readonly tokens: readonly WorldToken[];
  /** Newest first. */
  readonly pools: readonly WorldPool[];
  findToken(chain: Chain, address: string): WorldToken | undefined;
  findPool(chain: Chain, address: string): WorldPool | undefined;
  /** A token's USD price, which is the same in all its pools. */
  usdSeries(token: WorldToken): SeriesSpec;
  poolState(pool: WorldPool): WorldPoolState;
  blockAt(chain: Chain, timeMs: number): number;
  /** Changes when the block is replaced. */
  blockHash(chain: Chain, block: number): string;
  /**
   * Replaces the chain's latest `depth` blocks with as many others. Each swap in them is dropped, gives way to another
   * transaction's, or runs again with other amounts.
   */
  reorganise(chain: Chain, depth: number): void;
  /** Newest first, from the newest one before `before`, or from now. Lazy: take only what is needed. */
  poolSwaps(pool: WorldPool, before?: LogPosition): Iterable<WorldSwap>;
  /** The swaps that an account sent in Ethereum's v4 pools, on the same terms. */
  accountSwaps(address: string, before?: LogPosition): Iterable<WorldSwap>;
  /** Makes this many more swaps happen in the pool at this moment, after all that it has so far. */
  addSwaps(pool: WorldPool, count: number): void;
  /** Ethereum addresses that trade and hold positions. */
  readonly accounts: readonly string[];
  /** In Ethereum's v4 pools, newest first. */
  readonly positions: readonly WorldPosition[];
}
