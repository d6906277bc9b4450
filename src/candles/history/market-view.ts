import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { type Interval, nativeIntervalFor } from '../../domain/grid.ts';
import { isEmpty, periodsTouching } from '../../domain/ranges.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { noSuchInterval } from '../paging.ts';
import type { Market } from '../types.ts';
import type { SkipEmpty } from './empty-stretches.ts';
import { withFallback } from './failover.ts';
import { type IntervalSeries, intervalSeriesOf, lifespan } from './interval-series.ts';
import type { NativeReader } from './native-reader.ts';
import type { RolledReader } from './rolled-reader.ts';
import type { View } from './view.ts';

const MAX_REFUSALS = 10_000;
/** Short, because the operator can register a pool with a source at any time. */
const REFUSAL_LIFETIME_MS = MINUTE_MS;

interface Parts {
  readonly clock: Clock;
  readonly native: NativeReader;
  readonly rolled: RolledReader;
  readonly skipEmpty: SkipEmpty;
}

export interface MarketView extends View {
  /** The error of the last source in line, if it has said during this query that it does not know the market. */
  disowned(): GatewayError | undefined;
}

/** Makes the view of a market for one query: each of its sources, rolled up where needed, one behind the other. */
export function createMarketViews(parts: Parts): (market: Market, interval: Interval, call: Call) => MarketView {
  const { clock, native, rolled, skipEmpty } = parts;
  /** Without these, every page of a pool that only the second source knows would cost a call to the first. */
  const refusals = new LRUCache<string, { error: GatewayError; expiresAtMs: number }>({ max: MAX_REFUSALS });

  function sourceView(target: IntervalSeries, fine: IntervalSeries, call: Call): View {
    return {
      grid: target.grid,
      lifespan: lifespan(target, clock.now()),
      spanPerCallMs: fine.series.pageSize(fine.interval) * fine.grid.lengthMs,
      read: (range) => (target === fine ? native.read(target, range, call) : rolled(target, fine, range, call)),
      async skipEmpty(rest, barren, direction) {
        const narrowed = await skipEmpty(fine, { rest, barren, direction }, call);
        return isEmpty(narrowed) ? narrowed : periodsTouching(target.grid, narrowed);
      },
    };
  }

  function rememberingRefusal(view: View, key: string, onRefusal: (error: GatewayError) => void): View {
    return {
      ...view,
      async read(range) {
        const refusal = refusals.get(key);
        try {
          if (refusal && refusal.expiresAtMs > clock.now()) throw refusal.error;
          return await view.read(range);
        } catch (error) {
          if (!(error instanceof GatewayError) || error.code !== 'UNKNOWN_MARKET') throw error;
          if (error !== refusal?.error) refusals.set(key, { error, expiresAtMs: clock.now() + REFUSAL_LIFETIME_MS });
          onRefusal(error);
          throw error;
        }
      },
    };
  }

  return (market, interval, call) => {
    let disowned: GatewayError | undefined;
    const views = market.series.flatMap((series, index) => {
      const own = nativeIntervalFor(interval, series.intervals);
      if (!own) return [];
      const target = intervalSeriesOf(market.symbol, series, interval);
      const view = sourceView(target, own === interval ? target : intervalSeriesOf(market.symbol, series, own), call);
      if (market.series.length === 1) return view;
      return rememberingRefusal(view, `${series.source}:${series.id}`, (error) => {
        if (index === market.series.length - 1) disowned = error;
      });
    });
    if (views.length === 0) throw noSuchInterval(market, interval);
    return { ...views.reduceRight((second, first) => withFallback(first, second)), disowned: () => disowned };
  };
}
