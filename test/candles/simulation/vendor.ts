import type { Market } from '../../../src/candles/types.ts';
import type { Runtime } from '../../../src/config/runtime.ts';
import type { Call } from '../../../src/domain/call.ts';
import type { SourceBar } from '../../../src/domain/candle.ts';
import { type Clock, sleep } from '../../../src/domain/clock.ts';
import { decimal } from '../../../src/domain/decimal.ts';
import { GRIDS, INTERVALS, type Interval, nativeIntervalFor } from '../../../src/domain/grid.ts';
import type { SourceName } from '../../../src/domain/source-name.ts';
import type { BarListener, CandleSeries } from '../../../src/sources/shared/capabilities/candles.ts';
import { barsOf, type Trade } from './true-series.ts';

export interface VendorOptions {
  socket: 'flagged' | 'unflagged' | 'none';
  interval?: Interval;
  source?: SourceName;
  refreshMs?: number;
  closeGraceMs?: number;
  settleMs?: number;
  revisable?: boolean;
  pings?: boolean;
}

export const GRACE_MS = 3000;
export const SETTLE_MS = 90_000;
export const SHORT_REPLIES = ['empty', 'no start', 'no middle', 'no end'] as const;
export const ODDITIES = ['off the grid', 'negative volume', 'no prices'] as const;

function shorten(bars: SourceBar[], how: (typeof SHORT_REPLIES)[number] | undefined) {
  const third = (index: number) => ['no start', 'no middle', 'no end'][Math.floor((3 * index + 1.5) / bars.length)];
  return how === 'empty' ? [] : bars.filter((_, index) => third(index) !== how);
}

function spoil(rows: SourceBar[], odd: Map<number, (typeof ODDITIES)[number]>) {
  const isPriceless = ({ openTimeMs }: SourceBar) => odd.get(openTimeMs) === 'no prices';
  const bars = rows
    .filter((bar) => !isPriceless(bar))
    .map((bar) => {
      if (odd.get(bar.openTimeMs) === 'off the grid') return { ...bar, openTimeMs: bar.openTimeMs + 789 };
      return odd.has(bar.openTimeMs) ? { ...bar, volume: decimal(-1) } : bar;
    });
  return {
    bars,
    oddRows: rows.filter(isPriceless).map(({ openTimeMs }) => ({ openTimeMs, problem: 'has no prices' })),
  };
}

/** One series over a list of trades, with levers for each way in which a vendor misbehaves. */
export function simulatedVendor(clock: Clock, trades: Trade[], options: VendorOptions) {
  const { socket, interval = 'MINUTE_1', source = 'BINANCE', refreshMs = 2000 } = options;
  const { lengthMs } = GRIDS[interval];
  const listeners = new Set<BarListener>();

  /** As one replica sees it. Without a replica, the replies do not show the vendor's time. */
  const seriesFor = (replica?: Runtime): CandleSeries => ({
    source,
    id: 'SIM',
    intervals: [interval],
    pageSize: () => 1000,
    startsAtMs: Date.UTC(2026, 0, 1),
    closeGraceMs: options.closeGraceMs ?? GRACE_MS,
    settleMs: options.settleMs ?? SETTLE_MS,
    refreshMs,
    async fetch(_interval, { fromMs, toMs }, call) {
      const sentAtMs = clock.now();
      const fetchedAtMs = (replica?.clock ?? clock).now();
      const timeReply = replica?.vendorClocks.of(source).timeRequest();
      vendor.fetches.push({ atMs: sentAtMs, periods: (toMs - fromMs) / lengthMs, call });
      const { error, indexedToMs, knownFromMs } = vendor;
      const bars = barsOf(
        trades,
        lengthMs,
        Math.min(sentAtMs - vendor.restLagMs, indexedToMs ?? Infinity),
        fromMs,
        toMs,
      );
      const rows = spoil(shorten(bars, vendor.shortReplies), vendor.oddRows);
      if (vendor.latencyMs > 0) await sleep(clock, vendor.latencyMs, call.signal);
      const sourceTimeMs = timeReply?.({ timeMs: sentAtMs - (sentAtMs % 1000), grainMs: 1000 });
      if (error) throw error;
      return {
        value: { ...rows, knownFromMs, knownToMs: indexedToMs },
        provenance: { source, fetchedAtMs, sourceTimeMs, stale: false, simulated: true },
      };
    },
    findEarlier: async (_interval, beforeMs) =>
      vendor.shortReplies === 'empty'
        ? null
        : (barsOf(trades, lengthMs, clock.now(), 0, beforeMs).at(-1)?.openTimeMs ?? null),
    revisable: options.revisable,
    ...(options.pings && {
      async ping(call: Call) {
        const { error } = vendor;
        vendor.pings++;
        if (vendor.latencyMs > 0) await sleep(clock, vendor.latencyMs, call.signal);
        return !error;
      },
    }),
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
  });

  const vendor = {
    fetches: [] as { atMs: number; periods: number; call: Call }[],
    error: undefined as Error | undefined,
    indexedToMs: undefined as number | undefined,
    knownFromMs: undefined as number | undefined,
    shortReplies: undefined as (typeof SHORT_REPLIES)[number] | undefined,
    oddRows: new Map<number, (typeof ODDITIES)[number]>(),
    restLagMs: 0,
    latencyMs: 0,
    pings: 0,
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
  return Object.assign(vendor, { series: seriesFor(), seriesFor });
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
