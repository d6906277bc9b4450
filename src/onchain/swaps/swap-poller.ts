import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Viewers } from '../../domain/viewers.ts';
import type { PoolSwaps } from '../../sources/shared/capabilities/swaps.ts';
import type { Provider } from '../../sources/source.ts';
import { firstWithRows } from '../lists/hand-over.ts';
import type { Failure } from './feed-message.ts';
import { type ReadBounds, readLatest, type SwapReading } from './swap-reading.ts';
import type { SwapTracker } from './swap-tracker.ts';

const POLL_BOUNDS: ReadBounds = { pageSize: 100, maxPages: 20 };
/** Subscribers cannot tell failing polls from a quiet pool, so after this long they are told. */
const MAX_SILENCE_MS = 5 * MINUTE_MS;
/** A poll during a vendor's pause is refused before it is sent, and another source may be back sooner. */
const MAX_WAIT_MS = MINUTE_MS;

export interface PolledFeed {
  readonly pool: OnchainRef;
  readonly providers: readonly Provider<PoolSwaps>[];
  readonly tracker: SwapTracker;
  readonly viewers: Viewers;
}

export interface PollListener {
  onReading(reading: SwapReading): void;
  onFailure(failure: Failure): void;
}

/** Polls a pool until stopped. Each reading reaches back to what the tracker knows, so it makes up for failed polls. */
export function pollSwaps(
  { clock, logger }: Runtime,
  { pool, providers, tracker, viewers }: PolledFeed,
  listener: PollListener,
): Stop {
  const aborter = new AbortController();
  const call = viewers.call(aborter.signal);
  let silentSinceMs = clock.now();
  let stopTimer: Stop | undefined;

  /** Gives the time until the next poll. */
  async function poll(): Promise<number> {
    const failures: unknown[] = [];
    async function read({ source, label, capability }: Provider<PoolSwaps>): Promise<SwapReading> {
      try {
        const { reading } = await readLatest(capability, pool, tracker, POLL_BOUNDS, call);
        if (!reading.provenance.stale) return reading;
        const code = reading.provenance.staleBecause ?? 'UPSTREAM_UNAVAILABLE';
        throw new GatewayError(code, `${label} cannot be reached. Try again shortly.`, { source });
      } catch (error) {
        failures.push(error);
        throw error;
      }
    }

    try {
      const { route, value } = await firstWithRows(providers, read, ({ swaps, cut }) => ({
        hasRows: swaps.length > 0 || cut,
        stale: false,
      }));
      silentSinceMs = clock.now();
      if (!aborter.signal.aborted) listener.onReading(value);
      return route.capability.refreshMs;
    } catch (error) {
      const known = failures.filter((failure) => failure instanceof GatewayError);
      if (!aborter.signal.aborted) {
        logger.warn({ err: error, pool: refKey(pool) }, 'Polling swaps failed');
        giveUpIfHopeless(known);
      }
      const askedMs = (known.length > 0 ? Math.min(...known.map((one) => one.retryAfterSeconds ?? 0)) : 0) * SECOND_MS;
      return Math.max(
        Math.min(...providers.map(({ capability }) => capability.refreshMs)),
        Math.min(askedMs, MAX_WAIT_MS),
      );
    }
  }

  function giveUpIfHopeless(failures: readonly GatewayError[]): void {
    // A vendor lifts a ban by itself.
    if (failures.some(({ code }) => code === 'UPSTREAM_RATE_LIMITED')) {
      silentSinceMs = clock.now();
      return;
    }
    const [first] = failures;
    const isDenied = first !== undefined && failures.every(({ code }) => code === 'UPSTREAM_DENIED');
    if (!isDenied && clock.now() - silentSinceMs < MAX_SILENCE_MS) return;
    listener.onFailure({
      code: isDenied ? 'UPSTREAM_DENIED' : 'UPSTREAM_UNAVAILABLE',
      message: `The pool's swaps cannot be read. ${first?.message ?? 'Try again shortly.'}`,
      source: first?.sourceName,
    });
  }

  async function pollAndWait(): Promise<void> {
    const waitMs = await poll();
    if (!aborter.signal.aborted) stopTimer = clock.after(waitMs, pollAndWait);
  }

  void pollAndWait();
  return () => {
    aborter.abort();
    stopTimer?.();
  };
}
