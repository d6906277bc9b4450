import type { CandleStream, CandleUpdate, Market } from '../../../../src/candles/types.ts';
import type { Candle } from '../../../../src/domain/candle.ts';
import { type Clock, sleep } from '../../../../src/domain/clock.ts';
import { GatewayError, SlowReaderError } from '../../../../src/domain/errors.ts';
import { GRIDS, type Interval } from '../../../../src/domain/grid.ts';
import { testCall } from '../../../support/runtime.ts';
import { lineOf } from './true-series.ts';

export interface ClientOptions {
  market: Market;
  interval: Interval;
  fromMs: number | undefined;
  /** How far before its first unclosed candle it resumes, to pick up the corrections that it missed. */
  overlapMs: number;
  pickStream(): CandleStream;
}

/** Builds a series from the stream, resumes after any break, and writes down each broken rule. */
export function simulatedClient(clock: Clock, { market, interval, fromMs, overlapMs, pickStream }: ClientOptions) {
  const life = new AbortController();
  const series = new Map<number, Candle>();
  const seen = { faults: [] as string[], closes: [] as Candle[], corrections: 0, overflows: 0, resumes: 0 };
  let startMs = fromMs;
  let newest: Candle | undefined;
  let connection = new AbortController();
  let pausedUntilMs = 0;

  function apply({ kind, candle }: CandleUpdate, previous: Candle | undefined) {
    const fault = (what: string) => seen.faults.push(`${what}: ${kind} ${lineOf(candle)}`);
    if (kind === 'CORRECTION') {
      seen.corrections++;
      if (!candle.closed) fault('a correction is forming');
    } else if (previous && candle.openTimeMs === previous.openTimeMs) {
      if (previous.closed) fault('a closed candle came again');
      if (overlapMs === 0 && Number(candle.volume) < Number(previous.volume)) fault('a candle stepped back');
    } else if (previous) {
      if (candle.openTimeMs < previous.openTimeMs) fault('time went back');
      if (!previous.closed) fault('the candle before never closed');
    }
    if (kind !== 'CORRECTION' && candle.closed) seen.closes.push(candle);
    startMs ??= candle.openTimeMs;
    // A correction of history from before the start, which this client never loaded.
    if (candle.openTimeMs + GRIDS[interval].lengthMs <= startMs) return;
    series.set(candle.openTimeMs, candle);
    if (!newest || candle.openTimeMs >= newest.openTimeMs) newest = candle;
  }

  function resumeFromMs() {
    if (!newest || startMs === undefined) return startMs;
    return Math.max(startMs, newest.openTimeMs + (newest.closed ? GRIDS[interval].lengthMs : 0) - overlapMs);
  }

  async function readUntilBreak(signal: AbortSignal) {
    const updates = await pickStream().subscribe({ market, interval, fromMs: resumeFromMs() }, testCall(signal));
    signal.addEventListener('abort', () => updates.return?.());
    let previous: Candle | undefined;
    for await (const update of updates) {
      apply(update, previous);
      if (update.kind !== 'CORRECTION') previous = update.candle;
      if (pausedUntilMs > clock.now()) await sleep(clock, pausedUntilMs - clock.now(), signal);
    }
  }

  async function run() {
    while (!life.signal.aborted) {
      connection = new AbortController();
      const { signal } = connection;
      await readUntilBreak(signal).catch((error) => {
        if (error instanceof SlowReaderError) seen.overflows++;
        else if (!signal.aborted && !(error instanceof GatewayError && error.retryable)) seen.faults.push(error.stack);
      });
      await sleep(clock, 1000 + (seen.resumes++ % 3) * 4000, life.signal).catch(() => {});
    }
  }

  const finished = run();
  return {
    seen,
    startMs: () => startMs,
    candles: () => [...series.values()].sort((a, b) => a.openTimeMs - b.openTimeMs),
    disconnect: () => connection.abort(),
    pause(forMs: number) {
      pausedUntilMs = clock.now() + forMs;
    },
    leave() {
      life.abort();
      connection.abort();
      return finished;
    },
  };
}
