import type { CandleStream, CandleUpdate, Market } from '../../../src/candles/types.ts';
import type { Bar, Candle } from '../../../src/domain/candle.ts';
import { type Clock, sleep } from '../../../src/domain/clock.ts';
import { GatewayError, SlowReaderError } from '../../../src/domain/errors.ts';
import { GRIDS, type Interval } from '../../../src/domain/grid.ts';
import type { Warning } from '../../../src/domain/provenance.ts';
import { testCall } from '../../support/runtime.ts';
import { isNamed, lineOf } from './true-series.ts';

export interface ClientOptions {
  interval: Interval;
  fromMs: number | undefined;
  /** How far before its first unclosed candle it resumes, to pick up the corrections that it missed. */
  overlapMs: number;
  /** The final values of the candles that open in a range. Absent if the vendor revises its past. */
  truthIn?(fromMs: number, toMs: number): Bar[];
  pickReplica(): { stream: CandleStream; market: Market };
}

/** Builds a series from the stream, resumes after any break, and writes down each broken rule. */
export function simulatedClient(clock: Clock, { interval, fromMs, overlapMs, truthIn, pickReplica }: ClientOptions) {
  const life = new AbortController();
  const series = new Map<number, Candle>();
  const seen = { faults: [] as string[], closes: [] as Candle[], corrections: 0, overflows: 0, resumes: 0, named: 0 };
  /** Those of a replay are all on its first update. */
  let replayWarnings: readonly Warning[] = [];
  let startMs = fromMs;
  let newest: Candle | undefined;
  let connection = new AbortController();
  let pausedUntilMs = 0;

  /** A closed candle that is wrong, or one that was passed over, must be named by a warning. */
  function checkAgainstTruth({ kind, candle, warnings }: CandleUpdate, previous: Candle | undefined) {
    if (!previous) replayWarnings = warnings;
    const fromMs =
      kind === 'CORRECTION' || !previous ? candle.openTimeMs : Math.min(previous.openTimeMs + 1, candle.openTimeMs);
    for (const bar of truthIn?.(fromMs, candle.openTimeMs + (candle.closed ? 1 : 0)) ?? []) {
      if (
        lineOf(bar) === lineOf(candle) ||
        (series.get(bar.openTimeMs)?.closed && bar.openTimeMs !== candle.openTimeMs)
      )
        continue;
      if (isNamed([...warnings, ...replayWarnings], bar.openTimeMs)) seen.named++;
      else seen.faults.push(`no warning of ${lineOf(bar)}: ${kind} ${lineOf(candle)}`);
    }
  }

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
    const { stream, market } = pickReplica();
    const updates = await stream.subscribe(
      { market, interval, fromMs: resumeFromMs(), status: true },
      testCall(signal),
    );
    signal.addEventListener('abort', () => updates.return?.());
    let previous: Candle | undefined;
    for await (const update of updates) {
      if (update.kind === 'STATUS') continue;
      checkAgainstTruth(update, previous);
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
