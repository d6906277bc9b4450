import type { Candle, SourceBar } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import { GRIDS } from '../../domain/grid.ts';
import { supersedes } from '../bar-order.ts';
import type { StreamEnvironment } from './feed.ts';
import type { Replay } from './replay-check.ts';
import type { NativeSeries } from './series-reader.ts';
import type { CandleChange } from './subscribers.ts';

/**
 * A channel's latest candle until its feed has one. As a rule that is the last candle of a market at rest. But a
 * replayed recording, whose server dates its replies by today, goes on from there with pushes for periods that have
 * settled by that date. REST is not asked about those again, so the pushes are all there is to go by.
 */
export interface InitialCandle {
  latest(): Candle | undefined;
  /** The page with the last candle in history. No push is sent before this has resolved. */
  load(): Promise<Replay>;
  push(native: NativeSeries, bar: SourceBar): void;
  /** The feed has a candle: closes the forming one, and takes no more pushes. */
  end(): void;
  readonly stop: Stop;
}

export function createInitialCandle(
  { runtime: { clock, logger }, history }: StreamEnvironment,
  readLast: () => Promise<Replay>,
  send: (update: CandleChange) => void,
): InitialCandle {
  let loading: Promise<Replay> | undefined;
  let latest: Candle | undefined;
  let forming: { close(): void; stopTimer: Stop } | undefined;
  let hasEnded = false;

  function load(): Promise<Replay> {
    loading ??= readLast().then(
      (replay) => {
        latest = replay.page.candles[0];
        return replay;
      },
      (error) => {
        loading = undefined;
        throw error;
      },
    );
    return loading;
  }

  function emit(native: NativeSeries, kind: CandleChange['kind'], bar: SourceBar): void {
    const { market, series, interval } = native;
    latest = { ...bar, market: market.symbol, interval, closed: bar.closed === true, filled: false };
    forming?.stopTimer();
    forming = undefined;
    if (latest.closed) history.noteLive(series, interval, latest);
    else {
      const close = (): void => emit(native, 'LIVE', { ...bar, closed: true });
      // Whatever the vendor's time is, a period is over when its whole length has passed.
      forming = { close, stopTimer: clock.after(GRIDS[interval].lengthMs + series.closeGraceMs, close) };
    }
    send({ kind, candle: latest });
  }

  function take(native: NativeSeries, bar: SourceBar): void {
    if (hasEnded || (latest && bar.openTimeMs < latest.openTimeMs)) return;
    if (!latest || bar.openTimeMs > latest.openTimeMs) {
      forming?.close();
      emit(native, 'LIVE', bar);
    } else if (
      supersedes(
        { bar, closed: bar.closed === true, atMs: 0, via: 'push' },
        { bar: latest, closed: latest.closed, atMs: 0 },
      )
    ) {
      emit(native, latest.closed ? 'CORRECTION' : 'LIVE', bar);
    }
  }

  return {
    latest: () => latest,
    load,
    push(native, bar) {
      if (hasEnded) return;
      load().then(
        () => take(native, bar),
        (error) => logger.debug({ market: native.market.symbol, err: error }, 'A late push could not be placed'),
      );
    },
    end() {
      hasEnded = true;
      forming?.close();
    },
    stop() {
      hasEnded = true;
      forming?.stopTimer();
    },
  };
}
