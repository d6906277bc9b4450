import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { at, scene } from '../simulation/scene.ts';

const tradesAt = (...times: string[]) => times.map((time, n) => ({ atMs: at(time), price: 100 + n, size: 1 }));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('an odd row', () => {
  it.each([
    ['MINUTE_1', 'LIVE 12:02:00 102 v1 closed', '12:01:00'],
    ['MINUTE_3', 'LIVE 12:00:00 102 v2 closed', '12:00:00'],
  ] as const)('is left out of a %s stream with a warning, on every replica', async (interval, line, period) => {
    const trades = [{ atMs: at('11:59:10'), price: 99, size: 1 }, ...tradesAt('12:00:10', '12:01:10', '12:02:10')];
    const { watch, vendor, until } = scene({ socket: 'none', trades, replicas: 2 });
    const readers = [await watch({ interval }), await watch({ interval, replica: 1 })];
    vendor.oddRows.set(at('12:01:00'), 'negative volume');
    await until('12:03:10');
    for (const { lines, updates } of readers) {
      expect(lines().at(-1)).toBe(line);
      expect(updates.at(-1).warnings).toMatchObject([
        { code: 'ROWS_DROPPED', message: expect.stringContaining(period) },
      ]);
    }
  });

  it('is not passed on when it is pushed', async () => {
    const { watch, vendor, until } = scene({ socket: 'flagged' });
    const reader = await watch();
    vendor.deliver({ ...vendor.frame(at('12:00:00')), volume: '-5', closed: true });
    await until('12:00:31');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1']);
  });
});

describe('empty replies', () => {
  it('do not close a forming candle with unfinished values', async () => {
    const { watch, vendor, until } = scene({ socket: 'none', trades: tradesAt('12:00:10', '12:00:50') });
    const reader = await watch();
    vendor.shortReplies = 'empty';
    await until('12:04:00');
    vendor.shortReplies = undefined;
    await until('12:06:00');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1', 'LIVE 12:00:00 101 v2 closed']);
  });

  it('leave a replay with a warning, and it is mended', async () => {
    const { watch, vendor, until } = scene({ socket: 'flagged', trades: tradesAt('11:00:10', '12:00:10') });
    await watch();
    vendor.shortReplies = 'empty';
    const reader = await watch({ fromMs: at('11:00:00') });
    vendor.shortReplies = undefined;
    await until('12:01:01');
    expect(codesOf(reader.updates[0])).toContain('GAP');
    expect(reader.lines()).toEqual(['BACKFILL 12:00:00 101 v1', 'CORRECTION 11:00:00 100 v1 closed']);
  });

  it('leave the beginning of a long rolled-up candle with a warning, and it is mended', async () => {
    const { watch, vendor, until } = scene({ socket: 'flagged', trades: tradesAt('09:00:10', '12:00:10') });
    await watch();
    vendor.shortReplies = 'empty';
    const reader = await watch({ interval: 'DAY_1' });
    vendor.shortReplies = undefined;
    await until('12:02:31');
    expect(codesOf(reader.updates[0])).toEqual(['GAP']);
    expect(reader.lines()).toEqual(['SNAPSHOT 00:00:00 101 v1', 'LIVE 00:00:00 101 v2']);
  });
});

describe('a source that revises its bars', () => {
  it('has a bar shrink at once, and one that vanishes turn flat, as a query with filled gaps has them', async () => {
    const [kept, first, second] = tradesAt('11:59:10', '12:00:10', '12:00:20');
    const trades = [kept, { ...first, bustedAtMs: at('12:01:20') }, { ...second, bustedAtMs: at('12:00:40') }];
    const { watch, until, history, market } = scene({ socket: 'none', revisable: true, trades });
    const reader = await watch();
    await until('12:00:43');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 102 v2', 'LIVE 12:00:00 101 v1']);
    await until('12:02:30');
    expect(reader.lines().slice(2)).toEqual(['LIVE 12:00:00 101 v1 closed', 'CORRECTION 12:00:00 100 v0 closed']);
    const query = { market, interval: 'MINUTE_1', fromMs: at('12:00:00'), first: 1, fillGaps: true } as const;
    expect((await history.page(query, testCall())).candles).toEqual([reader.updates.at(-1).candle]);
  });
});

it("pays for a feed's requests from the shares of those who watch it now", async () => {
  const { stream, market, vendor, until } = scene({ socket: 'none' });
  const subscribe = (caller, interval) => stream.subscribe({ market, interval }, { ...testCall(), caller });
  const payers = () => [...vendor.fetches.at(-1).call.onBehalfOf()];
  const first = await subscribe('ann', 'MINUTE_1');
  await subscribe('bob', 'MINUTE_3');
  await until('12:00:33');
  expect(payers()).toEqual(['ann', 'bob']);
  await first.return();
  await until('12:00:37');
  expect(payers()).toEqual(['bob']);
});
