import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { at, codesOf, DAY, historyOver, MINUTE, minutesOf, START, span } from './array-source.ts';

const NOW = 120;
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const size = maybe(fc.integer({ min: 0, max: 45 }));
const time = maybe(fc.integer({ min: at(-10), max: at(NOW + 10) }).map((ms) => ms - (ms % 20_000)));
const queries = fc.record({
  first: size,
  last: size,
  fromMs: time,
  toMs: time,
  after: maybe(fc.nat()),
  before: maybe(fc.nat()),
  fillGaps: fc.boolean(),
  step: fc.constantFrom(1, 1, 3, 5),
});
/** Runs of trading and of silence. */
const markets = fc
  .array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 25 })), { minLength: 1, maxLength: 16 })
  .map((runs) => runs.flatMap(([trades, length]) => Array(length).fill(trades)))
  .map((flags) => span(0, NOW + 1).filter((minute) => flags[minute % flags.length]));

/** The whole series as a plain array, worked out from the minutes alone. */
function wholeSeries(minutes, { step, fillGaps }) {
  const rows = [];
  for (let open = 0; open <= NOW; open += step) {
    const parts = minutes.filter((minute) => minute >= open && minute < open + step);
    const closed = open + step <= NOW;
    const row = { openTimeMs: at(open), closed, filled: parts.length === 0, volume: `${parts.length}` };
    if (parts.length > 0) rows.push({ ...row, open: `${10 * parts[0] + 2}`, close: `${10 * parts.at(-1) + 3}` });
    else if (fillGaps && closed && rows.length > 0)
      rows.push({ ...row, open: rows.at(-1).close, close: rows.at(-1).close });
  }
  return rows;
}

function plan(minutes, { after, before, step, ...query }) {
  if (query.fromMs > query.toMs) [query.fromMs, query.toMs] = [query.toMs, query.fromMs];
  const { fromMs = 0, toMs = Infinity, last } = query;
  const list = wholeSeries(minutes, { step, ...query }).filter(
    (row) => row.openTimeMs >= fromMs && row.openTimeMs < toMs,
  );
  const [afterMs, beforeMs] = [after, before].map((pick) => list[pick % list.length]?.openTimeMs);
  const start = afterMs === undefined ? 0 : list.findIndex((row) => row.openTimeMs === afterMs) + 1;
  const end = beforeMs === undefined ? list.length : list.findIndex((row) => row.openTimeMs === beforeMs);
  let [low, high] = [start, Math.max(start, end)];
  const first = query.first ?? (last === undefined ? 500 : undefined);
  if (first !== undefined && (query.fromMs ?? afterMs) !== undefined) high = Math.min(high, low + first);
  else if (first !== undefined) low = Math.max(low, high - first);
  if (last !== undefined) low = Math.max(low, high - last);
  return {
    query: { ...query, afterMs, beforeMs, interval: `MINUTE_${step}` },
    expected: {
      candles: list.slice(low, high),
      hasPreviousPage: low > 0,
      hasNextPage: high < list.length || end < start,
    },
  };
}

describe('paging, compared with a plain array', () => {
  const setups = fc.record({
    pageSize: fc.constantFrom(7, 30, 200),
    findEarlier: fc.boolean(),
    cacheSize: fc.constantFrom('0', '40', '100000'),
    /** The first source has collected only since this minute, and a second one has everything. */
    since: maybe(fc.integer({ min: 0, max: 8 }).map((quarter) => quarter * 15)),
  });

  it.each([
    ['a cold cache', 1, 700],
    ['a partly warm cache', 6, 250],
  ])('agrees for every mix of arguments from %s', async (_, length, numRuns) => {
    const series = fc.array(queries, { minLength: length, maxLength: length });
    await fc.assert(
      fc.asyncProperty(markets, setups, series, async (minutes, { cacheSize, since, ...options }, asked) => {
        const { page } = historyOver(
          minutes.filter((minute) => minute >= (since ?? 0)),
          {
            ...options,
            nowMinute: NOW,
            fallback: since === undefined ? undefined : minutes,
            env: { CANDLE_CACHE_SIZE: cacheSize, CANDLE_SEARCH_CALLS: '500' },
          },
        );
        for (const { query, expected } of asked.map((one) => plan(minutes, one))) {
          expect(await page(query)).toMatchObject(expected);
        }
      }),
      { seed: 20260105, numRuns },
    );
  });
});

describe('a search across gaps', () => {
  const yearLater = { nowMinute: 365 * 1440 };

  it('stops at its bound, says so, and goes on from the cursor until it finds the candles', async () => {
    const { page, source } = historyOver(span(0, 5), { nowMinute: 5000 });
    let result = await page({ last: 5 });
    expect(result).toMatchObject({ candles: [], hasPreviousPage: true, warnings: [{ code: 'SCAN_LIMIT' }] });
    expect(source.calls.length).toBeLessThanOrEqual(18);
    while (result.candles.length === 0) result = await page({ last: 5, beforeMs: result.resumeBeforeMs });
    expect(minutesOf(result)).toEqual(span(0, 5));
    expect(result.hasPreviousPage).toBe(false);
  });

  it('does the same going forward', async () => {
    const { page } = historyOver(span(4000, 4005), { nowMinute: 4005 });
    let result = await page({ first: 5, fromMs: START });
    expect(result).toMatchObject({ candles: [], hasNextPage: true, warnings: [{ code: 'SCAN_LIMIT' }] });
    while (result.candles.length === 0) result = await page({ first: 5, fromMs: START, afterMs: result.resumeAfterMs });
    expect(minutesOf(result)).toEqual(span(4000, 4005));
  });

  it('costs nothing when it is repeated', async () => {
    const { page, source } = historyOver([], { nowMinute: 5000 });
    const first = await page({ last: 5 });
    const calls = source.calls.length;
    expect(await page({ last: 5 })).toEqual({ ...first, isOvertaken: expect.any(Function) });
    expect(source.calls).toHaveLength(calls);
  });

  it('reaches a market that was delisted a year ago in three calls where the vendor can point to it', async () => {
    const { page, source } = historyOver(span(0, 50), { ...yearLater, findEarlier: true });
    const pages = await Promise.all([page({ last: 5 }), page({ last: 5 })]);
    expect([...pages, await page({ last: 5 })].map(minutesOf)).toEqual(Array(3).fill(span(45, 50)));
    expect(source.calls).toHaveLength(3);
  });

  it('jumps over empty days by their daily candles, in both directions', async () => {
    const traded = span(200 * 1440 + 600, 200 * 1440 + 610);
    for (const query of [{ last: 20 }, { first: 20, fromMs: 0 }]) {
      const { page, source } = historyOver(traded, { ...yearLater, pageSize: 1000, intervals: ['MINUTE_1', 'DAY_1'] });
      const result = await page(query);
      expect(minutesOf(result)).toEqual(traded);
      expect(result).toMatchObject({ hasPreviousPage: false, hasNextPage: false, warnings: [] });
      expect(source.calls.length).toBeLessThan(18);
    }
  });

  it('asks for nothing before the series starts or after the forming period', async () => {
    const { page, source } = historyOver(span(0, 11), { nowMinute: 10 });
    await page({ fromMs: START - DAY, toMs: START + DAY });
    expect(source.asked()).toEqual([[0, 11]]);
  });
});

describe('gaps', () => {
  const minutes = [...span(0, 10), ...span(13, 20)];

  it('are counted in a warning, also when they lie next to the cursor', async () => {
    const { between } = historyOver(minutes);
    const message = '3 periods have no candle, the first at 2026-01-05T00:10:00.000Z.';
    for (const query of [{}, { afterMs: at(9) }, { last: 2, beforeMs: at(13) }]) {
      expect((await between(0, 20, query)).warnings).toEqual([
        { code: 'GAP', message: expect.stringContaining(message) },
      ]);
    }
    expect(codesOf(await between(0, 10))).toEqual([]);
  });

  it('are filled flat at the previous close, with what the source does not measure left null', async () => {
    const { candles, warnings } = await historyOver(minutes).between(11, 12, { fillGaps: true });
    const flat = { open: '93', high: '93', low: '93', close: '93', volume: '0', quoteVolume: null, trades: 0 };
    expect(candles).toMatchObject([{ openTimeMs: at(11), ...flat, filled: true, closed: true }]);
    expect(warnings).toEqual([]);
  });

  it('stay unfilled, with a warning, when the previous close is out of reach', async () => {
    const result = await historyOver([0, 4999], { nowMinute: 6000 }).between(4990, 5000, { fillGaps: true });
    expect(minutesOf(result)).toEqual([4999]);
    expect(codesOf(result)).toEqual(['SCAN_LIMIT']);
  });

  it('are not filled beyond what the indexer has read', async () => {
    const { between, source } = historyOver(span(0, 5));
    source.limits = { knownToMs: at(8) + MINUTE / 2 };
    expect(minutesOf(await between(0, 20, { fillGaps: true }))).toEqual(span(0, 8));
  });
});

it.each([{ first: 5001 }, { last: 5001 }, { first: -1 }, { fromMs: at(2), toMs: at(1) }, { interval: 'SECOND_1' }])(
  'refuses %j without a call',
  async (query) => {
    const { page, source } = historyOver([]);
    await expect(page(query)).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(source.calls).toEqual([]);
  },
);
