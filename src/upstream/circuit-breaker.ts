import type { Runtime } from '../config/runtime.ts';
import type { Stop } from '../domain/clock.ts';
import type { GatewayError } from '../domain/errors.ts';
import type { SourceName } from '../domain/source-name.ts';
import { MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import { type VendorErrors, withRetryAfter } from './errors.ts';
import type { Health } from './http.ts';

/** What a finished request says about its source. */
export type Outcome =
  | 'answered'
  /** It is there, but this request came to nothing: throttled, say, or answered in an unknown shape. */
  | 'rejected'
  /** It refuses the key or the address. */
  | 'locked-out'
  | 'failed'
  | 'timed-out';

/** Ends a request that the breaker let through. There is no outcome if the vendor's answer was not awaited. */
export type Conclude = (outcome: Outcome | undefined) => void;

/** The circuit breaker, the pause that a vendor has asked for, and the health that follows from both. */
export interface CircuitBreaker {
  /** Throws if the source is not to be asked now. */
  begin(): Conclude;
  /** The reason not to send any request now, even one that has begun and is waiting. */
  refusal(): GatewayError | undefined;
  /**
   * Rejects early if the source has let a request time out and has not answered since. The request itself goes on, so
   * that a source that is merely slow gets to show it, and one that hangs opens the breaker.
   */
  unlessSilent<T>(request: Promise<T>): Promise<T>;
  pause(error: GatewayError, forMs: number): void;
  pauseLeftMs(): number;
  health(): Health;
  close(): void;
}

/** A pause up to this long is waited out. A longer one is the client's to know about. */
export const MAX_SILENT_PAUSE_MS = 3 * SECOND_MS;
const FAILURES_TO_OPEN = 5;
const FIRST_REST_MS = SECOND_MS;
const MAX_REST_MS = 30 * SECOND_MS;
/** How long a query waits for a silent source. */
const SILENT_PATIENCE_MS = 1.5 * SECOND_MS;
/** After this long without another time-out, a source gets the benefit of the doubt. */
const SILENCE_MEMORY_MS = 5 * MINUTE_MS;
const RECENT_REQUESTS = 10;
const RECENT_FAILURES_TO_DEGRADE = 3;

export function createCircuitBreaker(
  { clock, logger }: Runtime,
  source: SourceName,
  errors: VendorErrors,
): CircuitBreaker {
  const recent: Outcome[] = [];
  let failures = 0;
  let rests = 0;
  let replies = 0;
  let silentUntilMs = 0;
  let probing = false;
  let closed = false;
  let rest: Hold | undefined;
  let pause: (Hold & { readonly error: GatewayError }) | undefined;

  function hold(forMs: number): Hold {
    let untilMs = clock.now() + forMs;
    // The timer ends it on time even if the wall clock is set back.
    const stop = clock.after(forMs, () => {
      untilMs = 0;
    });
    return { stop, leftMs: () => Math.max(0, untilMs - clock.now()) };
  }

  const pauseLeftMs = (): number => pause?.leftMs() ?? 0;

  const isSilent = (): boolean => clock.now() < silentUntilMs;

  function refusal(): GatewayError | undefined {
    if (closed) return errors.closed();
    if (pause && pauseLeftMs() > MAX_SILENT_PAUSE_MS) return withRetryAfter(pause.error, pauseLeftMs());
    return rest?.leftMs() ? errors.breakerOpen(rest.leftMs()) : undefined;
  }

  function open(): void {
    if (!rest) logger.warn({ source }, 'A source keeps failing, so its circuit breaker is open');
    rest?.stop();
    rest = hold(Math.min(MAX_REST_MS, FIRST_REST_MS * 2 ** rests++));
  }

  function reset(): void {
    if (rest) logger.info({ source }, 'A source answers again');
    rest?.stop();
    rest = undefined;
    failures = 0;
    rests = 0;
    replies++;
    silentUntilMs = 0;
  }

  return {
    refusal,
    pauseLeftMs,
    begin() {
      const error = refusal() ?? (rest && probing ? errors.breakerOpen(SECOND_MS) : undefined);
      if (error) throw error;
      const isProbe = rest !== undefined;
      const [failuresBefore, repliesBefore] = [failures, replies];
      probing ||= isProbe;
      return (outcome) => {
        if (isProbe) probing = false;
        if (outcome === undefined || closed) return;
        if (recent.push(outcome) > RECENT_REQUESTS) recent.shift();
        if (outcome !== 'failed' && outcome !== 'timed-out') return reset();
        if (outcome === 'timed-out' && replies === repliesBefore) silentUntilMs = clock.now() + SILENCE_MEMORY_MS;
        // Requests that fail side by side, like the windows of one page, may have met a single hiccup. They count once.
        if (outcome === 'timed-out' || failures === failuresBefore) failures++;
        if (rest ? isProbe : failures >= FAILURES_TO_OPEN) open();
      };
    },
    unlessSilent(request) {
      if (!isSilent()) return request;
      return new Promise((resolve, reject) => {
        const stopTimer = clock.after(SILENT_PATIENCE_MS, () => isSilent() && reject(errors.stillSilent()));
        request.then(resolve, reject).finally(stopTimer);
      });
    },
    pause(error, forMs) {
      if (forMs <= pauseLeftMs() || closed) return;
      if (pauseLeftMs() === 0) logger.warn({ source, forMs, reason: error.message }, 'A source is paused');
      pause?.stop();
      pause = { ...hold(forMs), error };
    },
    health() {
      const last = recent.at(-1);
      if (rest || last === 'locked-out') return 'DOWN';
      if (pauseLeftMs() > 0) return 'DEGRADED';
      if (last === undefined) return 'UNTRIED';
      const unanswered = recent.filter((outcome) => outcome !== 'answered').length;
      return last !== 'answered' || unanswered >= RECENT_FAILURES_TO_DEGRADE ? 'DEGRADED' : 'UP';
    },
    close() {
      closed = true;
      rest?.stop();
      pause?.stop();
    },
  };
}

interface Hold {
  leftMs(): number;
  readonly stop: Stop;
}
