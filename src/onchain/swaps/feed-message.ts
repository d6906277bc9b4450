import { z } from 'zod';
import { type Chain, findChain } from '../../domain/chains.ts';
import { storedDecimal } from '../../domain/decimal.ts';
import type { Provenance } from '../../domain/provenance.ts';
import { SOURCE_NAMES } from '../../domain/source-name.ts';
import type { SwapFacts } from '../../domain/swap.ts';

/** Part of the feed's key, so that replicas of different releases never read each other's messages. */
export const FEED_VERSION = 1;

const source = z.enum(SOURCE_NAMES);
const big = z
  .string()
  .regex(/^-?\d+$/)
  .transform(BigInt)
  .optional();
const int = z.int().optional();
const text = z.string().optional();
const decimal = storedDecimal.optional();
const chain = z.string().transform(findChain).pipe(z.custom<Chain>(Boolean));
const ref = z.object({ chain, address: z.string() });

// Of a pool and its tokens only what never changes travels, so that each event reads the rest afresh.
const token = ref.extend({ symbol: text, name: text, decimals: int }).optional();

const SWAP = z.object({
  pool: ref.extend({ token0: token, token1: token }),
  transactionHash: z.string(),
  ordinal: z.int(),
  logIndex: int,
  transactionIndex: int,
  blockNumber: big,
  timeMs: int,
  initiator: text,
  sender: text,
  zeroForOne: z.boolean().optional(),
  tokenIn: token,
  tokenOut: token,
  amountIn: decimal,
  amountOut: decimal,
  amountInRaw: big,
  amountOutRaw: big,
  valueUsd: decimal,
  sqrtPriceX96: big,
  tick: int,
} satisfies Record<keyof SwapFacts, unknown>);

const PROVENANCE = z.object({
  source,
  fetchedAtMs: z.number(),
  stale: z.boolean(),
  simulated: z.boolean(),
  indexedToBlock: big,
  indexedAtMs: z.number().optional(),
} satisfies Record<keyof Provenance, unknown>);

/** The newest swap that has been seen. Null in a pool that has had none. */
const MARK = z.object({ source, key: z.string(), rank: z.array(z.number()).readonly().optional() }).nullable();

const MESSAGE = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('swaps'),
    /** What these swaps follow. Absent in a holder's first message, which only says where the feed starts. */
    after: MARK.optional(),
    latest: MARK,
    /** Newest first. */
    swaps: z.array(SWAP),
    /** Whether swaps between `after` and these were missed, and whether any among them could not be read. */
    missed: z.boolean(),
    dropped: z.boolean(),
    provenance: PROVENANCE,
  }),
  z.object({
    type: z.literal('failure'),
    code: z.enum(['UPSTREAM_DENIED', 'UPSTREAM_UNAVAILABLE']),
    message: z.string(),
    source: source.optional(),
  }),
]);

export type Mark = z.infer<typeof MARK>;
type Decoded = z.infer<typeof MESSAGE>;
export type SwapsMessage = Omit<Extract<Decoded, { type: 'swaps' }>, 'swaps'> & {
  readonly swaps: readonly SwapFacts[];
};
export type FeedMessage = SwapsMessage | Extract<Decoded, { type: 'failure' }>;

export function encodeMessage(message: FeedMessage): string {
  return JSON.stringify(message, (key, value) => {
    if (key === 'chain') return value.slug;
    return typeof value === 'bigint' ? String(value) : value;
  });
}

/** Null for anything that `encodeMessage` did not write. */
export function decodeMessage(message: string): FeedMessage | null {
  try {
    return MESSAGE.parse(JSON.parse(message));
  } catch {
    return null;
  }
}
