import type { Call } from '../../domain/call.ts';
import type { GatewayError } from '../../domain/errors.ts';
import { type Interval, nativeIntervalFor } from '../../domain/grid.ts';
import { isEmpty, periodsTouching } from '../../domain/ranges.ts';
import { noSuchInterval } from '../paging.ts';
import type { Market } from '../types.ts';
import type { SkipEmpty } from './empty-stretches.ts';
import { withFallback } from './failover.ts';
import { type IntervalSeries, type IntervalSeriesOf, lifespan } from './interval-series.ts';
import type { NativeReader } from './native-reader.ts';
import { isRowless, type OuterEdges } from './outer-edges.ts';
import type { RolledReader } from './rolled-reader.ts';
import { isUnknownMarket, type Segment } from './segment.ts';
import type { TradingSpans } from './trading-spans.ts';
import type { View } from './view.ts';

interface Parts {
  readonly seriesOf: IntervalSeriesOf;
  readonly native: NativeReader;
  readonly rolled: RolledReader;
  readonly spans: TradingSpans;
  readonly edges: OuterEdges;
  readonly skipEmpty: SkipEmpty;
}

export interface MarketView extends View {
  /** The error of the last source in line, if it has said during this query that it does not know the market. */
  refusal(): GatewayError | undefined;
  /** Until when the stretches that this query skipped count as empty. */
  skippedUntilMs(): number;
  /** Whether this query was given an empty reply that the trades known by now allow to be checked. */
  needsCheck(): boolean;
}

/** The view of a market for one query: each of its sources, rolled up where needed, one behind the other. */
export function viewMarket(parts: Parts, market: Market, interval: Interval, call: Call): MarketView {
  const { seriesOf, native, rolled, spans, edges, skipEmpty } = parts;
  let refusal: GatewayError | undefined;
  let skippedUntilMs = Number.POSITIVE_INFINITY;
  const rowless: [IntervalSeries, Segment[]][] = [];

  function sourceView(target: IntervalSeries, fine: IntervalSeries): View {
    const periods = lifespan(target);
    return {
      grid: target.grid,
      lifespan: periods,
      growsAtMs: periods.toMs - target.clock.offsetMs(),
      tradingSpan: () => spans.of(fine, target.grid),
      spanPerCallMs: fine.series.pageSize(fine.interval) * fine.grid.lengthMs,
      async read(range) {
        const segments = await (target === fine ? native.read(target, range, call) : rolled(target, fine, range, call));
        if (segments.some(isRowless)) rowless.push([fine, segments]);
        return segments;
      },
      async skipEmpty(rest, searched, direction) {
        const { left, expiresAtMs } = await skipEmpty(fine, { rest, searched, direction }, call);
        skippedUntilMs = Math.min(skippedUntilMs, expiresAtMs);
        return isEmpty(left) ? left : periodsTouching(target.grid, left);
      },
    };
  }

  function notingRefusal(view: View): View {
    const note = (error: unknown): never => {
      if (isUnknownMarket(error)) refusal = error;
      throw error;
    };
    return { ...view, read: (range) => view.read(range).catch(note) };
  }

  const views = market.series.flatMap((series, index) => {
    const own = nativeIntervalFor(interval, series.intervals);
    if (!own) return [];
    const target = seriesOf(market.symbol, series, interval);
    const view = sourceView(target, own === interval ? target : seriesOf(market.symbol, series, own));
    return index > 0 && index === market.series.length - 1 ? notingRefusal(view) : view;
  });
  if (views.length === 0) throw noSuchInterval(market, interval);
  const view = views.reduceRight((second, first) => withFallback(first, second));
  return {
    ...view,
    refusal: () => refusal,
    skippedUntilMs: () => skippedUntilMs,
    needsCheck: () => rowless.some(([fine, segments]) => edges.needCheck(fine, segments)),
  };
}
