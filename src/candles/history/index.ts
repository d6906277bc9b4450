import { CANDLE_CACHE_SIZE, CANDLE_SEARCH_CALLS } from '../../config/candle-settings.ts';
import type { Runtime } from '../../config/runtime.ts';
import type { Call } from '../../domain/call.ts';
import { floorToGrid } from '../../domain/grid.ts';
import { periodsOpeningIn } from '../../domain/ranges.ts';
import { MAX_TIME_MS, MINUTE_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { checkPaging } from '../paging.ts';
import type { CandleHistory, CandlePage, CandleQuery, Market } from '../types.ts';
import { hasJumped } from '../vendor-time.ts';
import { createCacheDrops } from './cache-drops.ts';
import { createSkipEmpty } from './empty-stretches.ts';
import { withGapsFilled } from './fill-gaps.ts';
import { intervalSeriesFactory } from './interval-series.ts';
import { createLiveBars } from './live-bars.ts';
import { type MarketView, viewMarket } from './market-view.ts';
import { createNativeReader } from './native-reader.ts';
import { createOuterEdges } from './outer-edges.ts';
import { readPage } from './page.ts';
import { createPushCounts } from './push-counts.ts';
import { createRolledReader } from './rolled-reader.ts';
import { candlesOf, rangeWarningsOf, type Segment } from './segment.ts';
import { createSegmentCache } from './segment-cache.ts';
import { createSharedBlocks } from './shared-blocks.ts';
import { createTradingSpans } from './trading-spans.ts';
import { createWindowLoader } from './window-loader.ts';

/** How far a vendor's time is thought able to be ahead of what its last reply, or else our clock, makes of it. */
const UNSEEN_JUMP_MS = 20 * MINUTE_MS;
/** How often a page is read anew because its own replies cast doubt on it. */
const MAX_REPEATS = 2;

/**
 * Each layer answers with segments and knows only the one below: page, scan, filled gaps, failover, roll-up, native
 * reader, window loader.
 */
export function createCandleHistory(runtime: Runtime, store: Pick<Store, 'cache'>): CandleHistory {
  const { clock, vendorClocks, settings } = runtime;
  const searchCalls = settings.get(CANDLE_SEARCH_CALLS);
  const cache = createSegmentCache(settings.get(CANDLE_CACHE_SIZE));
  const drops = createCacheDrops(clock, store.cache);
  const seriesOf = intervalSeriesFactory(vendorClocks, drops.generationOf);
  const pushes = createPushCounts();
  const spans = createTradingSpans();
  const live = createLiveBars(cache);
  const shared = store.cache && createSharedBlocks(runtime, store.cache, cache, spans);
  const edges = createOuterEdges(spans);
  const loader = createWindowLoader({ clock, cache, live, spans, edges, shared });
  const native = createNativeReader(runtime, cache, loader, live, edges);
  const rolled = createRolledReader(runtime, cache, native, live);
  const skipEmpty = createSkipEmpty({ clock, seriesOf, native, spans });
  const parts = { seriesOf, native, rolled, spans, edges, skipEmpty };

  /** The result is true once a clock has been set. */
  function watchClocks({ series }: Market): () => boolean {
    const before = series
      .map(({ source }) => vendorClocks.of(source))
      .map((own) => ({ own, offsetMs: own.offsetMs() }));
    return () => before.some(({ own, offsetMs }) => hasJumped(own.offsetMs(), offsetMs));
  }

  /** The result is true once the market's cache has been dropped. */
  function watchDrops({ series }: Market): () => boolean {
    const before = series.map(drops.generationOf);
    return () => series.some((own, index) => drops.generationOf(own) !== before[index]);
  }

  async function readOnce(view: MarketView, query: CandleQuery): Promise<Omit<CandlePage, 'isOvertaken'>> {
    const { fromMs, toMs, afterMs, beforeMs } = query;
    const endMs = view.lifespan.toMs;
    const startMs = Math.max(fromMs ?? 0, afterMs === undefined ? 0 : floorToGrid(view.grid, afterMs, 1));
    // A range in the future costs no call, so nothing would show that the vendor has already reached it.
    if (startMs >= endMs && view.growsAtMs + startMs - endMs < clock.now() + UNSEEN_JUMP_MS) {
      await view.read({ fromMs: floorToGrid(view.grid, endMs, -1), toMs: endMs });
    }

    const budget = { calls: searchCalls };
    const page = await readPage(query.fillGaps ? withGapsFilled(view, budget) : view, query, budget);
    // A source may answer for a pool that does not exist with no rows. With no bounds, that is not a quiet range.
    const isUnbounded = (fromMs ?? toMs ?? afterMs ?? beforeMs) === undefined;
    const refusal = view.refusal();
    if (refusal && isUnbounded && page.candles.length === 0 && (query.first ?? query.last) !== 0) throw refusal;
    return { ...page, freshUntilMs: Math.min(page.freshUntilMs, view.skippedUntilMs()) };
  }

  async function readCurrent(query: CandleQuery, call: Call, repeats: number): Promise<CandlePage> {
    const wasPushed = pushes.watch(query.market.series);
    const hasMoved = watchClocks(query.market);
    const wasDropped = watchDrops(query.market);
    const view = viewMarket(parts, query.market, query.interval, call);
    const page = await readOnce(view, query);
    // The replies may have shown that the vendor's present is not where the search took it to be.
    if (repeats > 0 && (hasMoved() || wasDropped() || view.needsCheck())) return readCurrent(query, call, repeats - 1);
    // A page that holds for good does so on any clock, and a drop needs Redis.
    const checks = [wasPushed];
    if (page.freshUntilMs < Number.POSITIVE_INFINITY) checks.push(hasMoved);
    if (store.cache) checks.push(wasDropped, mayBeDropped);
    return { ...page, isOvertaken: anyOf(checks) };
  }

  const mayBeDropped = (): boolean => drops.refresh() !== undefined;

  return {
    async page(query, call) {
      try {
        checkPaging(query);
        const refreshing = drops.refresh();
        if (refreshing) await refreshing;
        const page = await readCurrent(query, call, MAX_REPEATS);
        call.freshUntil?.(page.freshUntilMs, page.isOvertaken);
        return page;
      } catch (error) {
        call.freshUntil?.(0);
        throw error;
      }
    },

    async readNative(market, series, interval, asked, freshAsOfMs, call) {
      const refreshing = drops.refresh();
      if (refreshing) await refreshing;
      const target = seriesOf(market.symbol, series, interval);
      const range = periodsOpeningIn(target.grid, { ...asked, toMs: Math.min(asked.toMs, MAX_TIME_MS) });
      const segments = await native.readFresh(target, range, freshAsOfMs, call);
      const readToMs = segments.at(-1)?.toMs ?? Math.min(range.toMs, Math.max(range.fromMs, series.startsAtMs));
      return {
        candles: candlesOf(segments),
        knownFromMs: segments.findLast(({ phase }) => phase === 'cut')?.toMs ?? range.fromMs,
        knownToMs: Math.min(readToMs, ...segments.map(vouchedToMs)),
        settledToMs: segments.find(mayChange)?.fromMs ?? readToMs,
        warnings: rangeWarningsOf(segments),
      };
    },

    noteLive(series, interval, bar) {
      pushes.note(series);
      // A push belongs to no market. Readers put their own name on its candle.
      const target = seriesOf('', series, interval);
      spans.note(target, [bar]);
      if (live.note(target, bar)) shared?.publish(target, { fromMs: bar.openTimeMs, toMs: bar.openTimeMs + 1 });
    },
  };
}

/** A function of its own, so that a kept answer holds on to the checks and not to the page. */
function anyOf(checks: readonly (() => boolean)[]): () => boolean {
  return () => checks.some((check) => check());
}

function vouchedToMs({ phase, fromMs, asOfMs = 0 }: Segment): number {
  if (phase === 'unindexed') return fromMs;
  return phase === 'forming' ? Math.max(fromMs, asOfMs) : Number.POSITIVE_INFINITY;
}

/** A reply with a warning for all its rows is never settled, and a stream must not wait for that. */
function mayChange({ phase, warnings }: Segment): boolean {
  return phase !== 'settled' && phase !== 'cut' && !(phase === 'recent' && warnings.length > 0);
}
