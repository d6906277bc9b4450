import type { CandleUpdate } from '../../../src/candles/types.ts';
import type { Interval } from '../../../src/domain/grid.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall, testRuntime } from '../../support/runtime.ts';
import { simulatedCluster } from './cluster.ts';
import type { Trade } from './true-series.ts';
import { marketOf, simulatedVendor, type VendorOptions } from './vendor.ts';

/** A time of day on the day of the scene, such as `12:00:30`. */
export function at(time: string) {
  return Date.parse(`2026-03-10T${time}Z`);
}

function describeUpdate({ kind, candle, stale }: CandleUpdate) {
  const time = new Date(candle.openTimeMs).toISOString().slice(11, 19);
  return `${kind} ${time} ${candle.close} v${candle.volume}${candle.closed ? ' closed' : ''}${stale ? ' stale' : ''}`;
}

/** One scripted story. It starts at 12:00:30, with one trade at 100 in the forming minute. */
export function scene(options: VendorOptions & { env?: Record<string, string>; replicas?: number; trades?: Trade[] }) {
  const clock = manualClock(at('12:00:30'));
  const trades = options.trades ?? [{ atMs: at('12:00:10'), price: 100, size: 1 }];
  const vendor = simulatedVendor(clock, trades, options);
  const lagsMs: number[] = [];
  const meter = { ...testRuntime().meter, streamLag: (_source: string, lagMs: number) => void lagsMs.push(lagMs) };
  const cluster = simulatedCluster(
    Array.from({ length: options.replicas ?? 1 }, () => testRuntime({ clock, meter, env: options.env })),
  );
  const ownMarket = marketOf(vendor.series);

  function subscribe({
    market = ownMarket,
    interval = 'MINUTE_1' as Interval,
    fromMs = undefined as number | undefined,
    replica = 0,
    status = false,
    signal = undefined as AbortSignal | undefined,
  } = {}) {
    return cluster.replica(replica).stream.subscribe({ market, interval, fromMs, status }, testCall(signal));
  }

  function read(updates: AsyncIterableIterator<CandleUpdate>) {
    const reader = {
      updates: [] as CandleUpdate[],
      error: undefined as unknown,
      lines: () => reader.updates.map(describeUpdate),
      leave: () => updates.return?.(),
    };
    void (async () => {
      for await (const update of updates) reader.updates.push(update);
    })().catch((error) => {
      reader.error = error;
    });
    return reader;
  }

  return {
    ...cluster.replica(0),
    clock,
    cluster,
    vendor,
    trades,
    lagsMs,
    market: ownMarket,
    subscribe,
    read,
    watch: async (request?: Parameters<typeof subscribe>[0]) => read(await subscribe(request)),
    until: (time: string) => clock.advance(at(time) - clock.now()),
    /** A trade of size 1 now. Gives its push, which is also delivered unless it is `lost`. */
    trade(price: number, fate?: 'lost') {
      trades.push({ atMs: clock.now(), price, size: 1 });
      const frame = vendor.frame(clock.now());
      if (fate !== 'lost') vendor.deliver(frame);
      return frame;
    },
  };
}
