import type { Call } from '../../domain/call.ts';
import type { SourceBar } from '../../domain/candle.ts';
import type { Clock } from '../../domain/clock.ts';
import { ceilToGrid, countPeriods, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { DAY_MS, formatTime, HOUR_MS, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { CandleSeries, CandleWindow } from '../shared/capabilities/candles.ts';
import { badResponse } from '../shared/wire.ts';
import { costOf, type KweryPlan } from './plan.ts';
import { type CandlePage, readCandlePage } from './rows.ts';
import { INTERVAL_NAMES, type Instrument, nameOf, traitsOf } from './upstreams.ts';

/** The lower of the two maximums in the vendor's docs. */
const PAGE_SIZE = 1000;
/** A full window takes 10 pages on the smallest plan. */
const MAX_PAGES = 25;
const RETENTION_DAYS = 90;

interface PageRequest {
  readonly instrument: Instrument;
  readonly interval: Interval;
  readonly range: TimeRange;
  readonly limit: number;
  readonly after: string | undefined;
}

export type SeriesFactory = (instrument: Instrument, intervals: readonly Interval[]) => CandleSeries;

export function seriesFactory(
  client: HttpClient,
  clock: Clock,
  readPlan: (call: Call) => Promise<Sourced<KweryPlan>>,
): SeriesFactory {
  const readPage = client.endpoint<PageRequest, CandlePage>({
    request: ({ instrument, interval, range, limit, after }) => ({
      path: '/v1/candles',
      query: {
        source: instrument.upstream,
        symbol: instrument.symbol,
        token_id: instrument.tokenId,
        interval: INTERVAL_NAMES.get(interval),
        start: formatTime(range.fromMs),
        end: formatTime(range.toMs),
        limit,
        after,
      },
      cost: costOf(50 + 3 * limit),
    }),
    decode: ({ body }, { instrument, interval }) => readCandlePage(body, instrument, interval),
  });

  async function fetchWindow(
    instrument: Instrument,
    interval: Interval,
    asked: TimeRange,
    call: Call,
  ): Promise<Sourced<CandleWindow>> {
    const { value: plan, provenance } = await readPlan(call);
    const grid = GRIDS[interval];
    // The vendor cuts a range at the plan's limit without a word. The minute allows for the request's time in the queue.
    const reachMs = ceilToGrid(grid, clock.now() - (plan.historyDays ?? RETENTION_DAYS) * DAY_MS + MINUTE_MS);
    const range = { fromMs: Math.max(asked.fromMs, reachMs), toMs: asked.toMs };
    if (range.fromMs >= range.toMs) return { value: { bars: [], knownFromMs: reachMs }, provenance };

    // One more than the range holds, in case `end` is inclusive.
    const limit = Math.min(countPeriods(grid, range) + 1, plan.maxRowsPerRequest, PAGE_SIZE);
    const first = await readPage({ instrument, interval, range, limit, after: undefined }, call);
    const bars = [...first.value.bars];
    for (let pages = 1, after = first.value.next; after !== null; pages++) {
      if (pages === MAX_PAGES) throw badResponse('KWERY', 'meta.next_cursor: the pages do not end');
      const { value } = await readPage({ instrument, interval, range, limit, after }, call);
      bars.push(...value.bars);
      after = value.next;
    }
    if (traitsOf(instrument.upstream).prediction)
      refuseMixedContracts(bars, floorToGrid(grid, first.provenance.fetchedAtMs));

    const knownFromMs = Math.max(reachMs, ceilToGrid(grid, first.value.cutAtMs ?? 0));
    return { ...first, value: { bars, knownFromMs: knownFromMs > asked.fromMs ? knownFromMs : undefined } };
  }

  return (instrument, intervals) => ({
    source: 'KWERY',
    id: nameOf(instrument),
    intervals,
    pageSize: () => PAGE_SIZE - 1,
    startsAtMs: Date.UTC(2024, 0, 1),
    closeGraceMs: 45_000,
    settleMs: HOUR_MS,
    refreshMs: MINUTE_MS,
    fetch: (interval, range, call) => fetchWindow(instrument, interval, range, call),
  });
}

/**
 * Kalshi's rows cannot be asked for by contract. Two different rows for one time would be two contracts, which often
 * open at the same price. Only the forming bar may move on between two pages.
 */
function refuseMixedContracts(bars: readonly SourceBar[], formingMs: number): void {
  const seen = new Map<number, string>();
  for (const { openTimeMs, open, high, low, close } of bars) {
    const prices = openTimeMs < formingMs ? [open, high, low, close].join() : open;
    if ((seen.get(openTimeMs) ?? prices) !== prices) throw badResponse('KWERY', 'data: rows of several contracts');
    seen.set(openTimeMs, prices);
  }
}
