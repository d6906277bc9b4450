import type { Clock, Stop } from '../../domain/clock.ts';
import type { Interval } from '../../domain/grid.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { BarListener, CandleSeries } from '../../sources/shared/capabilities/candles.ts';

const LONGEST_RENEWAL_WAIT_MS = 10 * MINUTE_MS;

/** A vendor's pushes for one series, and whether they can be relied on. */
export interface SocketWatch {
  /** False without a socket, while it is down, and from when it was caught silent until it pushes again. */
  isReliable(): boolean;
  /** REST showed trading that was not pushed. If the socket has long been silent, it is renewed. */
  noteUnpushedTrading(): void;
  readonly stop: Stop;
}

export function watchSocket(
  clock: Clock,
  series: CandleSeries,
  interval: Interval,
  silenceMs: number,
  listener: BarListener,
): SocketWatch {
  let up = false;
  let stopped = false;
  let heardAtMs = clock.now();
  let renewals = 0;

  const watch = series.watch?.(interval, {
    onBar(bar) {
      if (stopped) return;
      heardAtMs = clock.now();
      renewals = 0;
      listener.onBar(bar);
    },
    onUp() {
      if (stopped) return;
      up = true;
      heardAtMs = clock.now();
      listener.onUp();
    },
    onDown() {
      up = false;
      if (!stopped) listener.onDown();
    },
  });

  return {
    isReliable: () => up && renewals === 0,
    noteUnpushedTrading() {
      // Some vendors accept a subscription that they never serve, so each renewal waits longer than the last.
      const waitMs = Math.max(silenceMs, Math.min(silenceMs * 2 ** renewals, LONGEST_RENEWAL_WAIT_MS));
      if (!up || clock.now() < heardAtMs + waitMs) return;
      renewals++;
      heardAtMs = clock.now();
      watch?.renew();
    },
    stop() {
      stopped = true;
      watch?.stop();
    },
  };
}
