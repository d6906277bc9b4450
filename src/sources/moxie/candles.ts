import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { DAY_MS, formatTime, HOUR_MS, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { CandleSeries, CandleWindow } from '../shared/capabilities/candles.ts';
import { badResponse } from '../shared/wire.ts';
import { answerIfNoData, ONE_REQUEST } from './errors.ts';
import { locateGaps } from './gaps.ts';
import { type HistoryPage, readHistoryPage } from './history-page.ts';
import type { Tier } from './settings.ts';

const INTERVAL_NAMES: Partial<Record<Interval, string>> = { MINUTE_5: '5m', HOUR_1: '1h', DAY_1: '1d' };
/** One request may span five years. */
const MAX_DAYS = 1800;
const MAX_PAGES = 25;
/** How far back the free tier reaches, by the revision of the API that answers. */
const FREE_DAYS = { april: 30, march: 7 } as const;

interface WindowRequest {
  readonly pairId: string;
  readonly interval: Interval;
  readonly range: TimeRange;
}

/** The free tier's 5,000 calls a month come to one every nine minutes. */
export function refreshMsOf(tier: Tier): number {
  return tier.free ? 10 * MINUTE_MS : MINUTE_MS;
}

export function seriesFactory(client: HttpClient, clock: VendorClock, tier: Tier): (pairId: string) => CandleSeries {
  const date = (ms: number): string => formatTime(Math.min(ms, clock.now())).slice(0, 10);
  const daysAgo = (days: number): number => ceilToGrid(GRIDS.DAY_1, clock.bounds().latestMs - days * DAY_MS);

  const readPage = client.endpoint<WindowRequest & { cursor?: string }, HistoryPage>({
    // Both bounds are whole days, and inclusive.
    request: ({ pairId, interval, range, cursor }) => ({
      path: '/v1/rates/historical',
      query: {
        pair: pairId,
        interval: INTERVAL_NAMES[interval],
        start: date(range.fromMs),
        end: date(range.toMs - 1),
        limit: tier.maxRows,
        cursor,
      },
      cost: ONE_REQUEST,
    }),
    classify: answerIfNoData,
    decode: ({ status, body }, { pairId }) =>
      status === 404 ? { shape: 'none', bars: [], oddRows: [], next: null } : readHistoryPage(body, pairId),
  });

  async function readAll(
    request: WindowRequest,
    call: Call,
  ): Promise<Sourced<CandleWindow & Pick<HistoryPage, 'shape'>>> {
    const first = await readPage(request, call);
    const pages = [first.value];
    for (let cursor = first.value.next; cursor !== null; ) {
      if (pages.length === MAX_PAGES) throw badResponse('MOXIE', 'next_cursor: the pages do not end');
      const { value } = await readPage({ ...request, cursor }, call);
      pages.push(value);
      cursor = value.next;
    }
    const whole = {
      ...first.value,
      bars: pages.flatMap(({ bars }) => bars),
      oddRows: pages.flatMap(({ oddRows }) => oddRows),
      warning: pages.find(({ warning }) => warning)?.warning,
    };
    const grid = GRIDS[request.interval];
    const days = {
      fromMs: floorToGrid(GRIDS.DAY_1, request.range.fromMs),
      toMs: Math.min(ceilToGrid(GRIDS.DAY_1, request.range.toMs), floorToGrid(grid, clock.now())),
    };
    return { ...first, value: { ...whole, rangeWarnings: locateGaps(whole, grid, days) } };
  }

  /** What the free tier gets for older dates is not known: a refusal, or a range cut without a word. */
  async function readFree(request: WindowRequest, days: number, call: Call): Promise<Sourced<CandleWindow>> {
    const { fromMs, toMs } = request.range;
    const surelyFromMs = daysAgo(FREE_DAYS.march);
    // A range that lies wholly beyond reach is asked as its first day in reach, to learn which revision answers.
    const startMs = Math.max(fromMs, daysAgo(days));
    const range = { fromMs: startMs, toMs: Math.max(toMs, startMs + 1) };
    try {
      const answer = await readAll({ ...request, range }, call);
      const reachMs = answer.value.shape === 'april' ? daysAgo(days) : surelyFromMs;
      const bars = answer.value.bars.filter(({ openTimeMs }) => openTimeMs >= reachMs);
      return { ...answer, value: { ...answer.value, bars, knownFromMs: reachMs > fromMs ? reachMs : undefined } };
    } catch (error) {
      const refused = error instanceof GatewayError && error.code === 'UPSTREAM_DENIED';
      if (!refused || startMs >= surelyFromMs) throw error;
      return readFree(request, FREE_DAYS.march, call);
    }
  }

  return (pairId) => ({
    source: 'MOXIE',
    id: pairId,
    intervals: tier.free ? ['HOUR_1', 'DAY_1'] : ['MINUTE_5', 'HOUR_1', 'DAY_1'],
    // A window's first and last day come whole, and should still fit one page.
    pageSize: (interval) =>
      interval === 'DAY_1' ? Math.min(tier.maxRows, MAX_DAYS) : tier.maxRows - (2 * DAY_MS) / GRIDS[interval].lengthMs,
    startsAtMs: Date.UTC(2013, 0, 1),
    closeGraceMs: 45_000,
    settleMs: HOUR_MS,
    refreshMs: refreshMsOf(tier),
    fetch: (interval, range, call) =>
      tier.free
        ? readFree({ pairId, interval, range }, FREE_DAYS.april, call)
        : readAll({ pairId, interval, range }, call),
  });
}
