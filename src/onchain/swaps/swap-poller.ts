import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import { type Call, ownCall } from '../../domain/call.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Capabilities, Provider } from '../../sources/source.ts';
import { compareRanks } from '../lists/bookmark.ts';
import { firstWithRows } from '../lists/hand-over.ts';
import type { FeedMessage, Mark, SwapsMessage } from './feed-message.ts';
import { swapKey, swapRank } from './swap-order.ts';

type SwapProvider = Provider<Capabilities['poolSwaps']>;

const POLL_PAGE_SIZE = 100;
const MAX_POLL_PAGES = 20;
/** Subscribers cannot tell failing polls from a quiet pool, so after this long they are told. */
const MAX_SILENCE_MS = 5 * MINUTE_MS;

/** How many of these swaps, which are newest first, came after the mark; -1 if they do not reach back to it. */
export function countNewer(swaps: readonly SwapFacts[], source: SourceName, mark: Mark): number {
  if (mark === null) return -1;
  const isOwn = mark.source === source;
  const index = isOwn ? swaps.findIndex((swap) => swapKey(swap) === mark.key) : -1;
  if (index >= 0 || !mark.rank) return index;
  // Two sources agree on a swap's block and on nothing finer.
  const marked = isOwn ? mark.rank : mark.rank.slice(0, 1);
  return swaps.findIndex((swap) => compareRanks(swapRank(swap) ?? [Infinity], marked) <= 0);
}

async function readSince(
  { source, label, capability }: SwapProvider,
  pool: OnchainRef,
  after: Mark | undefined,
  call: Call,
): Promise<{ message: SwapsMessage; knowsPool: boolean }> {
  const head = await capability.page(pool, null, POLL_PAGE_SIZE, call);
  if (head.provenance.stale) {
    throw new GatewayError('UPSTREAM_UNAVAILABLE', `${label} cannot be reached. Try again shortly.`, { source });
  }
  const read = new Map<string, SwapFacts>();
  let dropped = false;
  let count = 0;
  let reply = head;
  for (let pages = 1; ; pages++) {
    for (const swap of reply.value.rows) read.set(swapKey(swap), swap);
    dropped ||= reply.warnings?.some(({ code }) => code === 'ROWS_DROPPED') ?? false;
    count = after === undefined ? 0 : countNewer([...read.values()], source, after);
    if (count >= 0 || reply.value.next === null || pages === MAX_POLL_PAGES) break;
    reply = await capability.page(pool, reply.value.next, POLL_PAGE_SIZE, call);
  }

  const all = [...read.values()];
  const swaps = count < 0 ? all : all.slice(0, count);
  // A source that lags behind the mark has nothing new, and must not move the mark back.
  const [newest] = after === undefined ? all : swaps;
  const latest = newest ? { source, key: swapKey(newest), rank: swapRank(newest) } : (after ?? null);
  // A short list that is truncated was cut by age, and polls are far closer together than that.
  const isTruncated =
    all.length >= POLL_PAGE_SIZE && (reply.warnings?.some(({ code }) => code === 'TRUNCATED') ?? false);
  const missed = count < 0 && (reply.value.next !== null || isTruncated);
  return {
    message: { type: 'swaps', after, latest, swaps, missed, dropped, provenance: head.provenance },
    knowsPool: all.length > 0,
  };
}

/** Polls a pool until stopped, and publishes what follows `from`. Without it, the first poll marks the start. */
export function pollSwaps(
  { clock, logger }: Runtime,
  providers: readonly SwapProvider[],
  pool: OnchainRef,
  from: Mark | undefined,
  publish: (message: FeedMessage) => void,
): Stop {
  const aborter = new AbortController();
  const call = ownCall(aborter.signal);
  let mark = from;
  let succeededAtMs = clock.now();
  let stopTimer: Stop | undefined;

  /** Gives the time until the next poll. */
  async function poll(): Promise<number> {
    const { route, value } = await firstWithRows(
      providers,
      (provider) => readSince(provider, pool, mark, call),
      ({ knowsPool }) => ({ hasRows: knowsPool, stale: false }),
    );
    succeededAtMs = clock.now();
    mark = value.message.latest;
    // Also when there is nothing new: a replica that has just joined needs the mark, in case it must take over.
    if (!aborter.signal.aborted) publish(value.message);
    return route.capability.refreshMs;
  }

  /** The mark stays, so the next poll that succeeds makes up for this one. */
  function recover(error: unknown): number {
    const known = error instanceof GatewayError ? error : undefined;
    if (!aborter.signal.aborted) {
      logger.warn({ err: error, pool: refKey(pool) }, 'Polling swaps failed');
      const code = known?.code === 'UPSTREAM_DENIED' ? known.code : 'UPSTREAM_UNAVAILABLE';
      if (code === 'UPSTREAM_DENIED' || clock.now() - succeededAtMs >= MAX_SILENCE_MS) {
        const message = `The pool's swaps cannot be read. ${known?.message ?? 'Try again shortly.'}`;
        publish({ type: 'failure', code, message, source: known?.sourceName });
      }
    }
    const refreshMs = Math.min(...providers.map(({ capability }) => capability.refreshMs));
    return Math.max(refreshMs, (known?.retryAfterSeconds ?? 0) * SECOND_MS);
  }

  async function pollAndWait(): Promise<void> {
    const waitMs = await poll().catch(recover);
    if (!aborter.signal.aborted) stopTimer = clock.after(waitMs, pollAndWait);
  }

  void pollAndWait();
  return () => {
    aborter.abort();
    stopTimer?.();
  };
}
