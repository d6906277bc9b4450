import { expect, it } from 'vitest';
import { countPeriods, floorToGrid } from '../../../../src/domain/grid.ts';
import type { SourceDescription } from './description.ts';
import { bounds, openSession, readAllPages } from './session.ts';

export function itServesHistory(description: SourceDescription) {
  it('gives the candles of a range oldest first, with `from` inclusive and `to` exclusive', async () => {
    const { page, past, expected } = await openSession(description);
    const { nodes, pageInfo, provenance } = await page(bounds(past));
    expect(nodes.length).toBeGreaterThanOrEqual(12);
    expect(nodes).toMatchObject(expected(past));
    expect(pageInfo).toMatchObject({ hasNextPage: false, hasPreviousPage: false });
    expect(provenance).toContainEqual({ source: description.source, stale: false });
  });

  it('compares bounds that lie inside a period with the open time', async () => {
    const { page, past, periods, expected } = await openSession(description);
    const { nodes } = await page(bounds({ fromMs: past.fromMs + 1, toMs: past.toMs + 1 }));
    expect(nodes).toMatchObject(expected(periods(-44, -4)));
  });

  it.each([{ first: 7 }, { last: 7 }])('pages through a range by %o with no loss and no repeat', async (size) => {
    const { page, past, expected } = await openSession(description);
    expect(await readAllPages(page, { ...bounds(past), ...size })).toMatchObject(expected(past));
  });

  it('joins several vendor replies into one page', async () => {
    const { page, periods, expected } = await openSession(description);
    const range = periods(-5 - description.longPeriods, -5);
    expect((await page({ ...bounds(range), first: 5000 })).nodes).toMatchObject(expected(range));
  });

  it('answers a settled range again without asking the vendor', async () => {
    const { page, past, expected, clock, candleRequests } = await openSession(description);
    clock.jump(3_600_000);
    await page(bounds(past));
    const calls = candleRequests();
    expect(calls).toBeGreaterThan(0);
    expect((await page(bounds(past))).nodes).toMatchObject(expected(past));
    expect(candleRequests()).toBe(calls);
  });

  it('ends the latest page with the newest candle, which is closed only if its period is over', async () => {
    const { page, periods, expected } = await openSession(description);
    const { nodes, pageInfo } = await page({ last: 5 });
    expect(nodes).toMatchObject(expected(periods(-45, description.forming === false ? 0 : 1)).slice(-5));
    expect(pageInfo).toMatchObject({ hasPreviousPage: true, hasNextPage: false });
  });

  it('gives the final values of a candle that it first gave while it was forming', async () => {
    const { page, periods, expected, clock, grid } = await openSession(description);
    const range = periods(-3, 1);
    await page(bounds(range));
    clock.jump(grid.lengthMs + 3_600_000);
    expect((await page(bounds(range))).nodes).toMatchObject(expected(range));
  });

  it('has no candles in the future', async () => {
    const { page, periods } = await openSession(description);
    expect((await page(bounds(periods(2, 10)))).nodes).toEqual([]);
  });

  it.each([description.rolledUp].flat())('rolls up %s on the UTC grid', async (interval) => {
    const { page, periods, expected } = await openSession(description);
    const range = periods(-3, 0, interval);
    const { nodes } = await page({ ...bounds(range), interval });
    expect(nodes.length).toBeGreaterThan(0);
    expect(nodes).toMatchObject(expected(range, interval));
  });

  it('gives one candle for a row that the vendor sends twice', async () => {
    const { page, past, expected, editRows } = await openSession(description);
    editRows((rows) => rows.flatMap((row) => [row, row]));
    expect((await page(bounds(past))).nodes).toMatchObject(expected(past));
  });

  it('pages across periods that the vendor lacks, and fills them only when asked', async () => {
    const { page, past, expected, editRows, grid } = await openSession(description);
    const truth = expected(past);
    const lost = truth.splice(5, 3).map(({ openTime }) => openTime);
    const isLost = (row) => lost.includes(new Date(floorToGrid(grid, description.replies.timeMsOf(row))).toISOString());
    editRows((rows) => rows.filter((row) => !isLost(row)));

    expect(await readAllPages(page, { ...bounds(past), last: 4 })).toMatchObject(truth);
    expect(await readAllPages(page, { ...bounds(past), first: 5 })).toMatchObject(truth);

    const traded = { fromMs: Date.parse(truth[0].openTime), toMs: Date.parse(truth.at(-1).closeTime) };
    const { nodes } = await page({ ...bounds(traded), fillGaps: true });
    expect(nodes).toHaveLength(countPeriods(grid, traded));
    expect(nodes.filter(({ filled }) => !filled)).toMatchObject(truth);
    const { close } = nodes.find(({ openTime }) => openTime === truth[4].openTime);
    const flat = { filled: true, open: close, high: close, low: close, close };
    expect(nodes.filter(({ openTime }) => lost.includes(openTime))).toMatchObject([flat, flat, flat]);
  });

  if (description.sparse) {
    it('counts candles and not periods on a market that has gaps', async () => {
      const { page, periods, expected } = await openSession(description, description.sparse);
      const truth = expected(periods(-300, -5));
      expect(truth.length).toBeLessThan(295);
      const { nodes, pageInfo } = await page({ to: bounds(periods(-300, -5)).to, last: 20 });
      expect(nodes).toHaveLength(20);
      expect(nodes).toMatchObject(truth.slice(-20));
      expect(pageInfo.hasPreviousPage).toBe(true);
    });
  }

  it('gives an empty page, and no error, when the vendor has no rows', async () => {
    const { page, past, editRows } = await openSession(description);
    editRows(() => []);
    const { nodes, pageInfo } = await page(bounds(past));
    expect(nodes).toEqual([]);
    expect(pageInfo).toMatchObject({ hasNextPage: false, startCursor: null });
  });
}
