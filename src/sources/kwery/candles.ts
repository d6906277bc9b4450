import type { Call } from '../../domain/call.ts';
import type { SourceBar } from '../../domain/candle.ts';
import { ceilToGrid, countPeriods, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { DAY_MS, formatTime, HOUR_MS, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { Fetcher, HttpClient } from '../../upstream/http.ts';
import type { CandleSeries, CandleWindow } from '../shared/capabilities/candles.ts';
import { badResponse } from '../shared/wire.ts';
import { costOf, type PlanReader } from './plan.ts';
import { type CandlePage, readCandlePage } from './rows.ts';
import { INTERVAL_NAMES, type Instrument, nameOf, traitsOf } from './upstreams.ts';

/** The lower of the two maximums in the vendor's docs. */
const PAGE_SIZE = 1000;
/** A full window takes 10 pages on the smallest plan. */
const MAX_PAGES = 25;
export const RETENTION_DAYS = 90;
/** The shortest history that the vendor's pages give for any plan. */
const LEAST_HISTORY_DAYS = 7;

export interface WindowRequest {
  readonly instrument: Instrument;
  readonly interval: Interval;
  readonly range: TimeRange;
}

export type WindowReader = Fetcher<WindowRequest, CandleWindow>;

/** Each page's answer is reused for `lifetimeMs`. */
export function windowReader(
  client: HttpClient,
  clock: VendorClock,
  readPlan: PlanReader,
  lifetimeMs = 0,
): WindowReader {
  const readPage = client.endpoint<WindowRequest & { limit: number; after?: string }, CandlePage>({
    request: ({ instrument, interval, range, limit, after }) => ({
      path: '/v1/candles',
      // A plan allows some intervals and refuses others.
      route: `candles ${instrument.upstream} ${interval}`,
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
    lifetimeMs,
    decode: ({ body }, { instrument, interval }) => readCandlePage(body, instrument, interval),
  });

  async function readAll(request: WindowRequest, maxRows: number, call: Call): Promise<Sourced<CandlePage>> {
    // One more than the range holds, in case `end` is inclusive.
    const limit = Math.min(countPeriods(GRIDS[request.interval], request.range) + 1, maxRows, PAGE_SIZE);
    const first = await readPage({ ...request, limit }, call);
    const pages = [first.value];
    for (let after = first.value.next; after !== null; ) {
      if (pages.length === MAX_PAGES) throw badResponse('KWERY', 'meta.next_cursor: the pages do not end');
      const { value } = await readPage({ ...request, limit, after }, call);
      pages.push(value);
      after = value.next;
    }
    const [bars, oddRows] = [pages.flatMap((page) => page.bars), pages.flatMap((page) => page.oddRows)];
    return { ...first, value: { ...first.value, bars, oddRows } };
  }

  return async (request, call) => {
    const { value: plan, provenance } = await readPlan(call);
    const { instrument, interval, range: asked } = request;
    const grid = GRIDS[interval];
    // The vendor cuts a range at the plan's limit without a word. The minute allows for the request's time in the queue.
    const daysAgo = (days: number): number => ceilToGrid(grid, clock.bounds().latestMs - days * DAY_MS + MINUTE_MS);
    const range = { fromMs: Math.max(asked.fromMs, daysAgo(plan?.historyDays ?? RETENTION_DAYS)), toMs: asked.toMs };
    if (range.fromMs >= range.toMs) return { value: { bars: [], knownFromMs: range.fromMs }, provenance };

    const answer = await readAll({ ...request, range }, plan?.maxRowsPerRequest ?? PAGE_SIZE, call);
    const { bars, oddRows, cutAtMs } = answer.value;
    if (traitsOf(instrument.upstream).prediction)
      refuseMixedContracts(bars, floorToGrid(grid, answer.provenance.sourceTimeMs ?? clock.now()));

    // Where the key may not read its plan, history is known to reach only as far as any plan's does, or as rows show.
    const shownMs = Math.min(daysAgo(LEAST_HISTORY_DAYS), ...bars.map(({ openTimeMs }) => openTimeMs));
    const knownFromMs = Math.max(range.fromMs, ceilToGrid(grid, cutAtMs ?? (plan ? 0 : shownMs)));
    return { ...answer, value: { bars, oddRows, knownFromMs: knownFromMs > asked.fromMs ? knownFromMs : undefined } };
  };
}

export function seriesOf(read: WindowReader, instrument: Instrument, intervals: readonly Interval[]): CandleSeries {
  return {
    source: 'KWERY',
    id: nameOf(instrument),
    intervals,
    pageSize: () => PAGE_SIZE - 1,
    startsAtMs: Date.UTC(2024, 0, 1),
    closeGraceMs: 45_000,
    settleMs: HOUR_MS,
    refreshMs: MINUTE_MS,
    fetch: (interval, range, call) => read({ instrument, interval, range }, call),
  };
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
