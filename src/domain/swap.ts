import type { Decimal } from './decimal.ts';
import type { PoolFacts, TokenFacts } from './onchain.ts';
import type { SourceName } from './source-name.ts';

/** Whether the trader got the pool's base token or paid it. */
export type SwapSide = 'BUY' | 'SELL';

/** In and out are the trader's, and amounts are unsigned. */
export interface SwapFacts {
  readonly pool: PoolFacts;
  readonly transactionHash: string;
  /** Tells the swaps of one transaction apart, and is the same on every read from one source. */
  readonly ordinal: number;
  /** Only where the source is known to give the chain's own log index. */
  readonly logIndex?: number;
  readonly transactionIndex?: number;
  readonly blockNumber?: bigint;
  /** Only from a node. */
  readonly blockHash?: string;
  readonly timeMs?: number;
  readonly initiator?: string;
  readonly sender?: string;
  /** Whether the trader paid token0, for a source that gives sides without naming the tokens. */
  readonly zeroForOne?: boolean;
  readonly tokenIn?: TokenFacts;
  readonly tokenOut?: TokenFacts;
  readonly amountIn?: Decimal;
  readonly amountOut?: Decimal;
  readonly amountInRaw?: bigint;
  readonly amountOutRaw?: bigint;
  readonly valueUsd?: Decimal;
  /** The pool after the swap. */
  readonly sqrtPriceX96?: bigint;
  readonly tick?: number;
  readonly liquidity?: bigint;
  /** Of a constant-product pool, in raw units: token0's, then token1's. */
  readonly reserves?: readonly [bigint, bigint];
}

/** A swap, and the source whose `ordinal` it carries. */
export interface Swap extends SwapFacts {
  readonly source: SourceName;
}
