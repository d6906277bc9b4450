import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { at, scene } from '../simulation/scene.ts';
import { barsOf } from '../simulation/true-series.ts';

const tradesAt = (...times: string[]) => times.map((time, n) => ({ atMs: at(time), price: 100 + n, size: 1 }));

describe('a polled source with a grace longer than its period', () => {
  const polled = { socket: 'none', refreshMs: 30_000, closeGraceMs: 75_000, settleMs: 600_000 } as const;

  it.each([
    ['MINUTE_1', '11:59:10'],
    ['MINUTE_1', '11:58:10'],
    ['MINUTE_5', '11:59:10'],
  ] as const)('starts a %s subscriber on the latest candle, after a trade at %s', async (interval, before) => {
    const { watch, until } = scene({ ...polled, trades: tradesAt(before, '12:00:10') });
    const reader = await watch({ interval });
    await until('12:00:31');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 101 v1']);
  });

  it('closes a candle with the poll that shows the next, and corrects it with the one after', async () => {
    const trades = tradesAt('12:00:10', '12:01:10');
    const { watch, until } = scene({ ...polled, trades });
    const reader = await watch();
    await until('12:01:31');
    expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 100 v1 closed', 'LIVE 12:01:00 101 v1']);
    trades.push({ atMs: at('12:00:59'), price: 99, size: 1 });
    await until('12:02:01');
    expect(reader.lines().slice(3)).toEqual(['CORRECTION 12:00:00 99 v2 closed']);
  });

  it('waits out the grace when no later candle shows', async () => {
    const { watch, until } = scene(polled);
    const reader = await watch();
    await until('12:02:14');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1']);
    await until('12:02:31');
    expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 100 v1 closed']);
  });
});

describe('a polled source of seconds that settle after an hour', () => {
  it('is not read whole with every poll, yet its late rows come with the next one', async () => {
    const trades = Array.from({ length: 90 }, (_, n) => ({ atMs: at('11:55:00') + n * 20_000, price: n, size: 1 }));
    const slow = { socket: 'none', interval: 'SECOND_1', refreshMs: 60_000, settleMs: 3_600_000 } as const;
    const { watch, until, vendor } = scene({ ...slow, trades });
    vendor.restLagMs = 120_000;
    const reader = await watch({ interval: 'SECOND_1' });
    vendor.fetches.length = 0;
    await until('12:10:31');
    expect(reader.lines().at(-1)).toBe('LIVE 12:08:20 40 v1 closed');
    expect(vendor.fetches.reduce((sum, { periods }) => sum + periods, 0)).toBeLessThan(3600);
  });
});

describe('a source that hides the beginning of a candle', () => {
  it('has that candle left out of a roll-up, as a query has', async () => {
    const { watch, until, vendor } = scene({ socket: 'none', trades: tradesAt('12:00:10', '12:08:10', '12:15:10') });
    await until('12:08:30');
    vendor.knownFromMs = at('12:02:00');
    const reader = await watch({ interval: 'MINUTE_15' });
    await until('12:15:30');
    expect(reader.lines()).toEqual(['LIVE 12:15:00 102 v1']);
  });

  it('ends the stream rather than close a forming candle with the last values that it showed', async () => {
    const { watch, until, vendor } = scene({ socket: 'none', trades: tradesAt('12:00:10', '12:00:50') });
    const reader = await watch();
    vendor.knownFromMs = at('12:00:20');
    await until('12:03:00');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1']);
    expect(reader.error).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryable: false });
  });
});

describe('pushes for periods that our clock calls settled', () => {
  const pushOf = (time: string, size: number, closed?: boolean) => ({
    ...barsOf([{ atMs: at(time), price: 100 + size, size }], 60_000, at(time))[0],
    closed,
  });

  it('go on in order from the last candle of history, which they may correct', async () => {
    const { watch, vendor, until, history, market } = scene({ socket: 'flagged', trades: tradesAt('10:00:00') });
    const reader = await watch();
    for (const push of [
      pushOf('09:59:00', 9, true),
      pushOf('10:00:00', 2, false),
      pushOf('10:00:00', 3, true),
      pushOf('10:01:00', 2, false),
      pushOf('10:01:00', 1, false),
      pushOf('10:01:00', 2, true),
      pushOf('10:01:00', 2, true),
    ]) {
      vendor.deliver(push);
      await until('12:00:30');
    }
    expect(reader.lines()).toEqual([
      'SNAPSHOT 10:00:00 100 v1 closed',
      'CORRECTION 10:00:00 103 v3 closed',
      'LIVE 10:01:00 102 v2',
      'LIVE 10:01:00 102 v2 closed',
    ]);
    const { candles } = await history.page(
      { market, interval: 'MINUTE_1', fromMs: at('10:00:00'), first: 1 },
      testCall(),
    );
    expect(candles).toEqual([reader.updates[1].candle]);
  });

  it('close without a flag at the next one, after their length, or before a candle of the present', async () => {
    const { watch, vendor, until, trade } = scene({ socket: 'unflagged', trades: [] });
    const reader = await watch();
    vendor.deliver(pushOf('10:00:00', 1));
    vendor.deliver(pushOf('10:01:00', 2));
    await until('12:01:50');
    expect(reader.lines().at(-1)).toBe('LIVE 10:01:00 102 v2 closed');
    vendor.deliver(pushOf('10:02:00', 3));
    await until('12:01:51');
    trade(200);
    await until('12:01:55');
    vendor.deliver(pushOf('10:03:00', 4));
    await until('12:01:56');
    expect(reader.lines().filter((line) => line.endsWith('closed'))).toEqual([
      'LIVE 10:00:00 101 v1 closed',
      'LIVE 10:01:00 102 v2 closed',
      'LIVE 10:02:00 103 v3 closed',
    ]);
    expect(reader.lines().at(-1)).toBe('LIVE 12:01:00 200 v1');
  });

  it('leave no timer behind', async () => {
    const { watch, vendor, until, clock } = scene({ socket: 'flagged', trades: [] });
    const reader = await watch();
    vendor.deliver(pushOf('10:00:00', 1, false));
    await until('12:00:31');
    await reader.leave();
    await until('12:00:40');
    expect([reader.lines(), clock.pendingTimers()]).toEqual([['LIVE 10:00:00 101 v1'], 0]);
  });
});
