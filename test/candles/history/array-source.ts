import { createCandleHistory } from '../../../src/candles/history/index.ts';
import { GatewayError } from '../../../src/domain/errors.ts';
import { countPeriods, GRIDS } from '../../../src/domain/grid.ts';
import { intervalsOf } from '../../../src/markets/market-index.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall, testRuntime } from '../../support/runtime.ts';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
/** A Monday. Tests name a period by its minutes from here. */
export const START = Date.UTC(2026, 0, 5);

export const at = (minute: number) => START + minute * MINUTE;
export const span = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);
export const minutesOf = ({ candles }) => candles.map(({ openTimeMs }) => (openTimeMs - START) / MINUTE);
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const outage = (source = 'BINANCE') => new GatewayError('UPSTREAM_UNAVAILABLE', 'It is down.', { source });

/** Prices tell the minute, and every bar has a volume of 1. */
export function barAt(minute: number, changes = {}) {
  const [open, high, low, close] = [2, 4, 1, 3].map((offset) => `${10 * minute + offset}`);
  return { openTimeMs: at(minute), open, high, low, close, volume: '1', quoteVolume: null, trades: 2, ...changes };
}

/** A source over a plain array, which a test can change, hold up or break. It counts its calls. */
export function arraySource(clock, minutes: number[], { pageSize = 100, findEarlier = false, ...declared } = {}) {
  const source = {
    bars: minutes.map((minute) => barAt(minute)),
    calls: [],
    /** Added to every window: `knownFromMs`, `knownToMs`. */
    limits: {},
    warnings: [],
    failure: undefined as undefined | ((range) => Error | undefined),
    gate: undefined as undefined | Promise<void>,
    /** Holds every reply until the result is called. */
    hold() {
      let release = () => {};
      source.gate = new Promise((resolve) => {
        release = resolve;
      });
      return release;
    },
    /** The minutes that each call asked for. */
    asked: () => source.calls.map(({ range }) => [range.fromMs, range.toMs].map((ms) => (ms - START) / MINUTE)),
    series: {
      source: 'BINANCE',
      id: 'TEST',
      intervals: ['MINUTE_1'],
      pageSize: () => pageSize,
      startsAtMs: START,
      closeGraceMs: 3000,
      settleMs: 2 * MINUTE,
      refreshMs: 2000,
      async fetch(interval, range, call) {
        if (countPeriods(GRIDS[interval], range) > pageSize) throw new Error('The window is longer than a page.');
        call.spend(source.series.source);
        source.calls.push({ interval, range, signal: call.signal });
        const provenance = { source: source.series.source, fetchedAtMs: clock.now(), stale: false, simulated: true };
        const seenToMs = Math.min(clock.now() + 1, source.limits.knownToMs ?? Infinity);
        const bars = source.bars
          .filter(({ openTimeMs }) => openTimeMs >= range.fromMs && openTimeMs < Math.min(range.toMs, seenToMs))
          .map((bar) => (interval === 'DAY_1' ? { ...bar, openTimeMs: bar.openTimeMs - (bar.openTimeMs % DAY) } : bar));
        await source.gate;
        call.signal.throwIfAborted();
        const error = source.failure?.(range);
        if (error) throw error;
        return { value: { bars: bars.reverse(), ...source.limits }, provenance, warnings: source.warnings };
      },
      ...(findEarlier && {
        async findEarlier(interval, beforeMs) {
          source.calls.push({ interval, range: { fromMs: beforeMs, toMs: beforeMs } });
          return source.bars.findLast(({ openTimeMs }) => openTimeMs < beforeMs)?.openTimeMs ?? null;
        },
      }),
      ...declared,
    },
  };
  return source;
}

export function marketOver(sources, symbol = 'binance:TEST') {
  const series = sources.map((source) => source.series);
  return { symbol, series, intervals: intervalsOf(series) };
}

/** The history engine over array sources, half a minute into `nowMinute`. `fallback` adds a second source. */
export function historyOver(
  minutes: number[],
  { nowMinute = 1000, env = {}, cache, fallback, warn = () => {}, ...options } = {},
) {
  const clock = manualClock(at(nowMinute) + 30_000);
  const source = arraySource(clock, minutes, options);
  const second = fallback && arraySource(clock, fallback, { ...options, source: 'OKX' });
  const market = marketOver(second ? [source, second] : [source]);
  const history = createCandleHistory(testRuntime({ clock, env, logger: { ...testRuntime().logger, warn } }), {
    cache,
  });
  const page = (query = {}, call = testCall()) => history.page({ market, interval: 'MINUTE_1', ...query }, call);
  const between = (from: number, to: number, query = {}) => page({ fromMs: at(from), toMs: at(to), ...query });
  return { clock, source, second, market, history, page, between };
}

/** Stands in for Redis. */
export function memoryCache() {
  const values = new Map<string, string>();
  return {
    values,
    read: async (keys) => keys.map((key) => values.get(key) ?? null),
    write: async (key, value) => void values.set(key, value),
    deleteByPrefix: async (prefix) =>
      [...values.keys()].filter((key) => key.startsWith(prefix) && values.delete(key)).length,
  };
}
