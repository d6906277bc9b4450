import { CANDLE_CACHE_SIZE, CANDLE_SEARCH_CALLS } from '../../config/candle-settings.ts';
import type { Runtime } from '../../config/runtime.ts';
import { periodsOpeningIn } from '../../domain/ranges.ts';
import { MAX_TIME_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { checkPaging } from '../paging.ts';
import type { CandleHistory } from '../types.ts';
import { createSkipEmpty } from './empty-stretches.ts';
import { withGapsFilled } from './fill-gaps.ts';
import { intervalSeriesOf } from './interval-series.ts';
import { createLiveBars } from './live-bars.ts';
import { createMarketViews } from './market-view.ts';
import { createNativeReader } from './native-reader.ts';
import { readPage } from './page.ts';
import { createPushCounts } from './push-counts.ts';
import { createRolledReader } from './rolled-reader.ts';
import { candlesOf, type Segment } from './segment.ts';
import { createSegmentCache } from './segment-cache.ts';
import { createSharedBlocks } from './shared-blocks.ts';
import { createWindowLoader } from './window-loader.ts';

/**
 * Each layer answers with segments and knows only the one below: page, scan, filled gaps, failover, roll-up, native
 * reader, window loader.
 */
export function createCandleHistory(runtime: Runtime, store: Pick<Store, 'cache'>): CandleHistory {
  const { clock, settings } = runtime;
  const searchCalls = settings.get(CANDLE_SEARCH_CALLS);
  const cache = createSegmentCache(settings.get(CANDLE_CACHE_SIZE));
  const pushes = createPushCounts();
  const live = createLiveBars(clock, cache);
  const shared = store.cache && createSharedBlocks(runtime, store.cache, cache);
  const native = createNativeReader(runtime, cache, createWindowLoader({ clock, cache, live, shared }), live);
  const rolled = createRolledReader(runtime, cache, native, live);
  const viewOf = createMarketViews({ clock, native, rolled, skipEmpty: createSkipEmpty(clock, native) });

  return {
    async page(query, call) {
      checkPaging(query);
      const isOvertaken = pushes.watch(query.market.series);
      const view = viewOf(query.market, query.interval, call);
      const budget = { calls: searchCalls };
      const page = await readPage(query.fillGaps ? withGapsFilled(view, budget) : view, query, budget);
      // A source may answer for a pool that does not exist with no rows. With no bounds, that is not a quiet range.
      const isUnbounded = (query.fromMs ?? query.toMs ?? query.afterMs ?? query.beforeMs) === undefined;
      const disowned = view.disowned();
      if (disowned && isUnbounded && page.candles.length === 0 && (query.first ?? query.last) !== 0) throw disowned;
      return { ...page, isOvertaken };
    },

    async readNative(market, series, interval, asked, freshAsOfMs, call) {
      const target = intervalSeriesOf(market.symbol, series, interval);
      const range = periodsOpeningIn(target.grid, { ...asked, toMs: Math.min(asked.toMs, MAX_TIME_MS) });
      const segments = await native.readFresh(target, range, freshAsOfMs, call);
      const readToMs = segments.at(-1)?.toMs ?? Math.min(range.toMs, Math.max(range.fromMs, series.startsAtMs));
      return { candles: candlesOf(segments), knownToMs: Math.min(readToMs, ...segments.map(vouchedToMs)) };
    },

    noteLive(series, interval, bar) {
      pushes.note(series);
      // A push belongs to no market. Readers put their own name on its candle.
      const target = intervalSeriesOf('', series, interval);
      if (live.note(target, bar)) shared?.publish(target, { fromMs: bar.openTimeMs, toMs: bar.openTimeMs + 1 });
    },
  };
}

function vouchedToMs({ phase, fromMs, provenance }: Segment): number {
  if (phase === 'unindexed') return fromMs;
  return phase === 'forming' ? Math.max(fromMs, provenance?.fetchedAtMs ?? 0) : Number.POSITIVE_INFINITY;
}
