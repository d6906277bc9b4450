import { z } from 'zod';
import { type Chain, findChain } from '../../domain/chains.ts';
import { storedDecimal } from '../../domain/decimal.ts';
import type { Provenance } from '../../domain/provenance.ts';
import { SOURCE_NAMES } from '../../domain/source-name.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { FEED_V1_SOURCES } from '../../sources/shared/capabilities/swaps.ts';
import type { Provider } from '../../sources/source.ts';
import { compareRanks } from '../lists/bookmark.ts';
import { swapKey, swapRank } from './swap-order.ts';
import type { SwapReading } from './swap-reading.ts';

// Version 2 adds `reading` to version 1's message and changes nothing else. So replicas of both releases can share a
// feed: each reads the other's messages, and only what a version 2 holder publishes shows removals.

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
  blockHash: text,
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
  liquidity: big,
  reserves: z.tuple([big.unwrap(), big.unwrap()]).optional(),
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

/** An earlier reading that changed the past, and the oldest block that it changed. */
const REVISION = z.object({ fetchedAtMs: z.number(), block: z.int() });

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
    reading: z
      .object({
        version: z.literal(2),
        swaps: z.array(SWAP),
        fromBlock: int,
        cut: z.boolean(),
        complete: z.boolean(),
        orphaned: z.array(z.string()).optional(),
        upheld: z.array(z.string()).optional(),
        revisions: z.array(REVISION),
      })
      .optional(),
  }),
  z.object({
    type: z.literal('failure'),
    code: z.enum(['UPSTREAM_DENIED', 'UPSTREAM_UNAVAILABLE']),
    message: z.string(),
    source: source.optional(),
  }),
]);

export type Mark = z.infer<typeof MARK>;
export type Revision = z.infer<typeof REVISION>;
type Decoded = z.infer<typeof MESSAGE>;
export type Failure = Omit<Extract<Decoded, { type: 'failure' }>, 'type'>;

export type FeedMessage =
  | (Failure & { readonly type: 'failure' })
  | {
      readonly type: 'swaps';
      readonly reading: SwapReading;
      /** Those of the reading's swaps that were new to the holder. */
      readonly announced: readonly SwapFacts[];
      readonly latest: Mark;
      readonly revisions: readonly Revision[];
    };

/** A feed that may name a later source has a channel of its own, on which no version 1 replica listens. */
export function feedKey(name: string, providers: readonly Provider<unknown>[]): string {
  return `swaps:v${providers.every((provider) => FEED_V1_SOURCES.includes(provider.source)) ? 1 : 2}:${name}`;
}

function encode(message: object): string {
  return JSON.stringify(message, (key, value) => {
    if (key === 'chain') return value.slug;
    return typeof value === 'bigint' ? String(value) : value;
  });
}

export function encodeFailure(failure: Failure): string {
  return encode({ type: 'failure', ...failure });
}

/** `after` is the `latest` of the message before. */
export function encodeReading(
  { provenance, dropped, ...reading }: SwapReading,
  fresh: readonly SwapFacts[],
  after: Mark | undefined,
  revisions: readonly Revision[] = [],
): string {
  const [newest] = after === undefined ? reading.swaps : fresh;
  const latest = newest ? { source: provenance.source, key: swapKey(newest), rank: swapRank(newest) } : (after ?? null);
  const missed = reading.cut && fresh.length > 0 && fresh.length === reading.swaps.length;
  return encode({
    type: 'swaps',
    after,
    latest,
    swaps: fresh,
    missed,
    dropped,
    provenance,
    reading: { version: 2, ...reading, revisions },
  });
}

/** Null for anything that no release wrote. `mark` is the `latest` of the last message that this replica got. */
export function decodeMessage(encoded: string, mark?: Mark): FeedMessage | null {
  const message = MESSAGE.safeParse(parseJson(encoded)).data;
  if (message?.type !== 'swaps') return message ?? null;
  const { swaps, after, latest, missed, dropped, provenance } = message;
  if (message.reading) {
    const { revisions, ...listed } = message.reading;
    const reading = { ...listed, dropped, provenance };
    const keys = new Set(swaps.map(swapKey));
    return {
      type: 'swaps',
      reading,
      announced: reading.swaps.filter((swap) => keys.has(swapKey(swap))),
      latest,
      revisions,
    };
  }
  const wasLost = mark !== undefined && compareRanks(after?.rank?.slice(0, 1) ?? [], mark?.rank ?? [0]) > 0;
  const reading = {
    swaps,
    cut: missed || wasLost,
    dropped,
    complete: false,
    provenance,
    startBlock: ((after ?? latest)?.rank?.[0] ?? -1) + 1,
  };
  return { type: 'swaps', reading, announced: swaps, latest, revisions: [] };
}

function parseJson(encoded: string): unknown {
  try {
    return JSON.parse(encoded);
  } catch {
    return undefined;
  }
}
