import type { Market } from '../../../../src/candles/types.ts';
import type { Call } from '../../../../src/domain/call.ts';
import type { SourceBar } from '../../../../src/domain/candle.ts';
import { type Clock, sleep } from '../../../../src/domain/clock.ts';
import { GRIDS, INTERVALS, type Interval, nativeIntervalFor } from '../../../../src/domain/grid.ts';
import type { SourceName } from '../../../../src/domain/source-name.ts';
import type { BarListener, CandleSeries } from '../../../../src/sources/shared/capabilities/candles.ts';
import { barsOf, type Trade } from './true-series.ts';

export interface VendorOptions {
  socket: 'flagged' | 'unflagged' | 'none';
  interval?: Interval;
  source?: SourceName;
  refreshMs?: number;
  closeGraceMs?: number;
  settleMs?: number;
}

export const GRACE_MS = 3000;
export const SETTLE_MS = 90_000;

/** One series over a tape of trades, with levers for each way in which a vendor misbehaves. */
export function simulatedVendor(clock: Clock, trades: Trade[], options: VendorOptions) {
  const { socket, interval = 'MINUTE_1', source = 'BINANCE', refreshMs = 2000 } = options;
  const { lengthMs } = GRIDS[interval];
  const listeners = new Set<BarListener>();

  const series: CandleSeries = {
    source,
    id: 'SIM',
    intervals: [interval],
    pageSize: () => 1000,
    startsAtMs: Date.UTC(2026, 0, 1),
    closeGraceMs: options.closeGraceMs ?? GRACE_MS,
    settleMs: options.settleMs ?? SETTLE_MS,
    refreshMs,
    async fetch(_interval, { fromMs, toMs }, call) {
      const fetchedAtMs = clock.now();
      vendor.fetches.push({ atMs: fetchedAtMs, periods: (toMs - fromMs) / lengthMs, call });
      const { error, indexedToMs, knownFromMs } = vendor;
      const bars = barsOf(
        trades,
        lengthMs,
        Math.min(fetchedAtMs - vendor.restLagMs, indexedToMs ?? Infinity),
        fromMs,
        toMs,
      );
      if (vendor.latencyMs > 0) await sleep(clock, vendor.latencyMs, call.signal);
      if (error) throw error;
      return {
        value: { bars, knownFromMs, knownToMs: indexedToMs },
        provenance: { source, fetchedAtMs, stale: false, simulated: true },
      };
    },
    findEarlier: async (_interval, beforeMs) =>
      barsOf(trades, lengthMs, clock.now(), 0, beforeMs).at(-1)?.openTimeMs ?? null,
    ...(socket !== 'none' && {
      watch(_interval: Interval, listener: BarListener) {
        listeners.add(listener);
        if (vendor.socketState !== 'down') listener.onUp();
        return {
          renew() {
            vendor.renewals++;
            if (!vendor.renewalHelps) return;
            vendor.setSocket('down');
            vendor.setSocket('up');
          },
          stop: () => void listeners.delete(listener),
        };
      },
    }),
  };

  const vendor = {
    fetches: [] as { atMs: number; periods: number; call: Call }[],
    error: undefined as Error | undefined,
    indexedToMs: undefined as number | undefined,
    knownFromMs: undefined as number | undefined,
    restLagMs: 0,
    latencyMs: 0,
    renewals: 0,
    renewalHelps: true,
    socketState: 'up' as 'up' | 'down' | 'silent',
    watchers: () => listeners.size,
    setSocket(state: 'up' | 'down' | 'silent') {
      const wasDown = vendor.socketState === 'down';
      vendor.socketState = state;
      if (wasDown === (state === 'down')) return;
      for (const listener of [...listeners]) listener[wasDown ? 'onUp' : 'onDown']();
    },
    /** The push that the vendor would send now for the period that contains `timeMs`. */
    frame(timeMs: number): SourceBar | undefined {
      const fromMs = timeMs - (timeMs % lengthMs);
      const [bar] = barsOf(trades, lengthMs, clock.now(), fromMs, fromMs + 1);
      return bar && socket === 'flagged' ? { ...bar, closed: clock.now() >= fromMs + lengthMs } : bar;
    },
    deliver(frame: SourceBar | undefined) {
      if (frame && vendor.socketState === 'up') for (const listener of [...listeners]) listener.onBar(frame);
    },
  };
  return Object.assign(vendor, { series });
}

export function marketOf(...series: CandleSeries[]): Market {
  return {
    symbol: 'sim:A/B',
    intervals: INTERVALS.filter((wanted) => series.some(({ intervals }) => nativeIntervalFor(wanted, intervals))),
    priceStep: null,
    active: true,
    series,
    assets: async () => ({ base: 'A', quote: 'B' }),
  };
}
