import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { testCall } from '../../support/runtime.ts';
import { at, barAt, codesOf, historyOver, MINUTE, marketOver, minutesOf, outage, span } from './array-source.ts';

const ALL = span(0, 1100);

describe('the range cache', () => {
  it('fetches only what an overlapping window lacks, and hands out the same objects', async () => {
    const { between, source } = historyOver(ALL);
    const inner = await between(30, 60);
    const outer = await between(10, 80);
    expect(source.asked()).toEqual([
      [30, 60],
      [10, 30],
      [60, 80],
    ]);
    expect(outer.candles[20]).toBe(inner.candles[0]);
    expect(outer.freshUntilMs).toBe(Infinity);
  });

  it('covers many small holes with one call', async () => {
    const { between, source } = historyOver(ALL);
    for (const minute of [10, 20, 30, 40]) await between(minute, minute + 1);
    expect(minutesOf(await between(0, 50))).toEqual(span(0, 50));
    expect(source.calls).toHaveLength(5);
  });

  it('evicts the ranges read longest ago when it is full', async () => {
    const { between, source } = historyOver(ALL, { env: { CANDLE_CACHE_SIZE: '250' } });
    for (const from of [0, 200, 0, 400, 0, 200]) await between(from, from + 100);
    expect(source.asked().map(([from]) => from)).toEqual([0, 200, 400, 200]);
  });

  it('refreshes the forming candle soon, the recent past later, and the settled past never', async () => {
    const { page, source, clock } = historyOver(ALL);
    expect((await page({ last: 20 })).freshUntilMs).toBe(clock.now() + 2000);
    for (const ms of [1999, 1, 8000]) {
      await clock.advance(ms);
      await page({ last: 20 });
    }
    expect(source.asked().slice(1)).toEqual([
      [1000, 1001],
      [998, 1001],
    ]);
  });

  it('names the market that asked, when two share a series', async () => {
    const { between, source } = historyOver(ALL);
    await between(0, 5);
    const { candles } = await between(0, 10, { market: marketOver([source], 'token:other') });
    expect(candles.map(({ market }) => market)).toEqual(Array(10).fill('token:other'));
    expect(source.asked().at(-1)).toEqual([5, 10]);
  });
});

describe('concurrent reads', () => {
  it('start all windows of a 5,000-candle page at once, the look-ahead included', async () => {
    const { page, source } = historyOver(span(0, 9001), { nowMinute: 9000, pageSize: 1000 });
    const release = source.hold();
    const result = page({ last: 5000 });
    await expect.poll(() => source.calls.length).toBe(6);
    release();
    expect(await result).toMatchObject({ candles: { length: 5000 }, hasPreviousPage: true });
    expect(source.calls).toHaveLength(6);
  });

  it.each(['MINUTE_1', 'MINUTE_5'])('of %s cost the calls of one while the clock moves on', async (interval) => {
    const { page, source, clock } = historyOver(ALL, { nowMinute: 1004 });
    const release = source.hold();
    const pages = [];
    for (let index = 0; index < 1000; index++) {
      pages.push(page({ interval, last: 15 }));
      if (index % 100 === 0) await clock.advance(4000);
    }
    release();
    for (const { candles } of await Promise.all(pages)) expect(candles.at(-1).closed).toBe(false);
    expect(source.calls).toHaveLength(1);
  });

  it('share the overlap of different ranges', async () => {
    const { between, source } = historyOver(ALL);
    const pages = await Promise.all([between(0, 50), between(30, 80)]);
    expect(pages.map(minutesOf)).toEqual([span(0, 50), span(30, 80)]);
    expect(source.asked()).toEqual([
      [0, 50],
      [50, 80],
    ]);
  });

  it('outlive the caller that started them, and are cancelled when the last one leaves', async () => {
    const { page, source } = historyOver(ALL);
    const release = source.hold();
    const [starter, loner] = [new AbortController(), new AbortController()];
    const left = [page({ last: 5 }, testCall(starter.signal)), page({ last: 5, toMs: at(50) }, testCall(loner.signal))];
    const stayed = page({ last: 5 });
    starter.abort(new Error('gone'));
    loner.abort(new Error('gone'));
    for (const result of left) await expect(result).rejects.toThrow('gone');
    expect(source.calls.map(({ signal }) => signal.aborted)).toEqual([false, true]);
    const after = page({ last: 5, toMs: at(50) });
    release();
    expect([await stayed, await after].map(minutesOf)).toEqual([span(996, 1001), span(45, 50)]);
  });

  it("do not fail because another caller's allowance has run out", async () => {
    const { page } = historyOver(ALL);
    const spend = () => {
      throw new GatewayError('LIMIT_EXCEEDED', 'Too many calls.');
    };
    const outcomes = await Promise.allSettled([page({ last: 5 }, { ...testCall(), spend }), page({ last: 5 })]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  });
});

describe('closed', () => {
  const lastOf = async (page) => (await page({ last: 1, toMs: at(1001) })).candles[0];

  it('needs a fetch that started after the grace, and is never put on an old snapshot', async () => {
    const { page, source, clock } = historyOver(span(0, 1001));
    await clock.advance(31_000);
    const release = source.hold();
    const slow = lastOf(page);
    await clock.advance(10_000);
    source.bars[1000] = barAt(1000, { close: '7' });
    release();
    expect(await slow).toMatchObject({ close: '10003', closed: false });
    expect(await lastOf(page)).toMatchObject({ close: '7', closed: true });
  });

  it("follows a later bar, unless the vendor's flag says otherwise", async () => {
    for (const closed of [undefined, false, true]) {
      const { page, source, clock } = historyOver(ALL);
      source.bars[1000] = barAt(1000, { closed });
      await clock.advance(31_000);
      expect((await page({ last: 2 })).candles.map((candle) => candle.closed)).toEqual([closed ?? true, false]);
    }
  });
});

describe('what a source cannot vouch for', () => {
  it('is a warning when the plan cuts it, and appears once the plan allows', async () => {
    const { between, page, source, clock } = historyOver(ALL);
    source.limits = { knownFromMs: at(900) };
    const [backward, forward] = [await page({ last: 500 }), await page({ first: 3, fromMs: 0 })];
    expect([backward, forward].map(minutesOf)).toEqual([span(900, 1001), span(900, 903)]);
    expect([backward, forward].map(codesOf)).toEqual([['HISTORY_CUT'], ['HISTORY_CUT']]);
    source.limits = {};
    await clock.advance(MINUTE);
    expect(minutesOf(await between(890, 910))).toEqual(span(890, 910));
  });

  it('is a warning beyond the watermark, whose own candle is not closed, and appears once indexed', async () => {
    const { between, source, clock } = historyOver(ALL);
    source.limits = { knownToMs: at(15) + 1000 };
    const early = await between(10, 20);
    expect(early.candles.map(({ closed }) => closed)).toEqual([true, true, true, true, true, false]);
    expect(codesOf(early)).toEqual(['NOT_INDEXED']);
    source.limits = {};
    await clock.advance(2000);
    expect(await between(10, 20)).toMatchObject({ candles: Array(10).fill({ closed: true }), warnings: [] });
  });

  it('is fetched again when the adapter reported lost rows', async () => {
    const { between, source, clock } = historyOver([1, 3]);
    source.warnings = [{ code: 'ROWS_DROPPED', message: 'One row was unreadable.' }];
    expect(codesOf(await between(1, 4))).toContain('ROWS_DROPPED');
    source.bars.push(barAt(2));
    await clock.advance(MINUTE);
    expect(minutesOf(await between(1, 4))).toEqual([1, 2, 3]);
  });

  it('fails the page when one window fails, and a retry fetches only that window', async () => {
    const { between, source } = historyOver(ALL);
    source.failure = ({ fromMs }) => (fromMs === at(100) ? outage() : undefined);
    await expect(between(0, 300)).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
    source.failure = undefined;
    expect(minutesOf(await between(0, 300))).toEqual(span(0, 300));
    expect(source.asked().slice(3)).toEqual([[100, 200]]);
  });
});

describe('while the source is down', () => {
  it.each([0.1, 5, 300])('the last known candles are served as stale after %s minutes', async (minutes) => {
    const { page, source, clock } = historyOver(ALL);
    await page({ last: 50 });
    source.failure = () => outage();
    await clock.advance(minutes * MINUTE);
    const result = await page({ last: 10 });
    expect(minutesOf(result)).toEqual(span(991, 1001));
    expect(result).toMatchObject({ provenance: [{ stale: true }], hasPreviousPage: true, hasNextPage: minutes > 1 });
    expect(result.candles.at(-1).closed).toBe(false);
    expect(result.freshUntilMs).toBeLessThan(clock.now());
  });

  it('a short stale page is not called the end of history, and its missing end is not filled', async () => {
    const { page, source, clock } = historyOver(ALL);
    await page({ last: 5 });
    source.failure = () => outage();
    await clock.advance(5 * MINUTE);
    const result = await page({ last: 50, fillGaps: true });
    expect(minutesOf(result)).toEqual(span(994, 1001));
    expect(result).toMatchObject({ hasPreviousPage: true, warnings: [{ code: 'SOURCE_SKIPPED' }] });
  });

  it('old history does not stand in for the latest candles', async () => {
    const { page, between, source } = historyOver(ALL);
    await between(0, 100);
    source.failure = () => outage();
    await expect(page({ last: 10 })).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
    expect(await between(0, 100)).toMatchObject({ candles: { length: 100 }, provenance: [{ stale: false }] });
  });
});
