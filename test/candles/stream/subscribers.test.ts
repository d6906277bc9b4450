import { describe, expect, it } from 'vitest';
import { SlowReaderError } from '../../../src/domain/errors.ts';
import { at, scene } from '../simulation/scene.ts';

const MINUTE_MS = 60_000;

/** One trade a minute, the last in the forming one. */
function minutesOfTrades(count: number) {
  return Array.from({ length: count }, (_, n) => ({
    atMs: at('12:00:10') - (count - 1 - n) * MINUTE_MS,
    price: 1 + n,
    size: 1,
  }));
}

describe('the first messages', () => {
  it('are the latest candle, however old', async () => {
    const { watch, clock } = scene({ socket: 'flagged', trades: [{ atMs: at('03:07:10'), price: 7, size: 1 }] });
    const reader = await watch();
    await clock.advance(0);
    expect(reader.lines()).toEqual(['SNAPSHOT 03:07:00 7 v1 closed']);
  });

  it('count the settled parts of a rolled-up candle', async () => {
    const { watch, clock } = scene({ socket: 'flagged', trades: minutesOfTrades(1000) });
    const reader = await watch({ interval: 'DAY_1' });
    await clock.advance(0);
    expect(reader.lines()).toEqual(['SNAPSHOT 00:00:00 1000 v721']);
  });

  it('replay from the candle that contains `from`, and lose nothing that happens while they load', async () => {
    const { watch, vendor, trade, until } = scene({ socket: 'flagged', trades: minutesOfTrades(9) });
    await watch();
    await until('12:00:59');
    vendor.latencyMs = 1500;
    const loading = watch({ fromMs: at('11:57:45') });
    await until('12:00:59.500');
    trade(50);
    await until('12:01:00');
    vendor.deliver(vendor.frame(at('12:00:00')));
    trade(51);
    await until('12:01:05');
    expect((await loading).lines()).toEqual([
      'BACKFILL 11:57:00 6 v1 closed',
      'BACKFILL 11:58:00 7 v1 closed',
      'BACKFILL 11:59:00 8 v1 closed',
      'BACKFILL 12:00:00 9 v1',
      'LIVE 12:00:00 50 v2 closed',
      'LIVE 12:01:00 51 v1',
    ]);
  });

  it('can be 5,000 candles without the reader counting as slow, and no more', async () => {
    const env = { STREAM_MAX_UNREAD: '2' };
    const { watch, subscribe, clock, vendor } = scene({ socket: 'flagged', trades: minutesOfTrades(5100), env });
    const earliestMs = at('12:00:00') - 4999 * MINUTE_MS;
    await expect(subscribe({ fromMs: earliestMs - 1 })).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(vendor.fetches).toEqual([]);

    const reader = await watch({ fromMs: earliestMs });
    await clock.advance(0);
    expect(reader.updates.map(({ candle }) => Number(candle.close))).toEqual(
      Array.from({ length: 5000 }, (_, n) => 101 + n),
    );
    expect(reader.error).toBeUndefined();
  });

  it('wait for a `from` in the future', async () => {
    const { watch, trade, until } = scene({ socket: 'flagged' });
    const reader = await watch({ fromMs: at('12:02:30') });
    await until('12:01:30');
    trade(101);
    await until('12:02:10');
    trade(102);
    await until('12:02:11');
    expect(reader.lines()).toEqual(['LIVE 12:02:00 102 v1']);
  });

  it('are refused for an interval that the market lacks', async () => {
    await expect(scene({ socket: 'flagged' }).subscribe({ interval: 'SECOND_1' })).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('MINUTE_1'),
    });
  });
});

describe('a slow reader', () => {
  it('gets only the last state of a forming candle, and every closed one', async () => {
    const { subscribe, read, trade, until } = scene({ socket: 'unflagged' });
    const updates = await subscribe();
    for (const time of ['12:00:40', '12:01:40', '12:02:40']) {
      await until(time);
      for (const price of [101, 102, 103]) trade(price);
    }
    const reader = read(updates);
    await until('12:02:41');
    expect(reader.lines()).toEqual([
      'SNAPSHOT 12:00:00 100 v1',
      'LIVE 12:00:00 103 v4 closed',
      'LIVE 12:01:00 103 v3 closed',
      'LIVE 12:02:00 103 v3',
    ]);
  });

  it('is dropped when too far behind, and the others go on', async () => {
    const { subscribe, watch, read, trade, clock, stream } = scene({
      socket: 'unflagged',
      env: { STREAM_MAX_UNREAD: '3' },
    });
    const [stalled, prompt] = [await subscribe(), await watch()];
    for (let minute = 0; minute < 5; minute++) {
      trade(101);
      await clock.advance(MINUTE_MS);
    }
    expect(stream.stats().subscribers).toBe(1);
    const reader = read(stalled);
    await clock.advance(0);
    expect(reader.error).toBeInstanceOf(SlowReaderError);
    expect(prompt.updates.filter(({ candle }) => candle.closed)).toHaveLength(5);
  });
});

describe('many subscribers', () => {
  it('share one watch and one object for each update, across roll-ups too', async () => {
    const { watch, trade, clock, vendor, stream } = scene({ socket: 'flagged' });
    const readers = await Promise.all(Array.from({ length: 1000 }, () => watch()));
    expect(vendor.fetches).toHaveLength(1);
    const hourly = await watch({ interval: 'HOUR_1' });
    trade(101);
    await clock.advance(0);
    expect([vendor.watchers(), stream.stats()]).toEqual([1, { subscribers: 1001, feeds: 1 }]);
    expect([...new Set(readers.map(({ updates }) => updates[1]))]).toMatchObject([{ candle: { close: '101' } }]);

    for (const reader of [...readers, hourly]) reader.leave();
    await clock.advance(2000);
    expect([vendor.watchers(), clock.pendingTimers(), stream.stats()]).toEqual([0, 0, { subscribers: 0, feeds: 0 }]);
  });

  it('find the feed still open just after the last one left', async () => {
    const { watch, clock, vendor } = scene({ socket: 'none', refreshMs: 60_000 });
    (await watch()).leave();
    await clock.advance(1000);
    const reader = await watch();
    await clock.advance(10_000);
    expect([vendor.fetches.length, reader.error, reader.lines()]).toEqual([1, undefined, ['SNAPSHOT 12:00:00 100 v1']]);
  });

  it.each([
    ['the feed opens', 500],
    ['their backfill loads', 15_000],
  ])('leave nothing behind if they go while %s', async (_when, afterMs) => {
    const { subscribe, clock, vendor, stream } = scene({ socket: 'flagged', trades: minutesOfTrades(100) });
    vendor.latencyMs = 10_000;
    const leaving = new AbortController();
    const outcome = subscribe({ fromMs: at('11:00:00'), signal: leaving.signal }).catch((error) => error.name);
    await clock.advance(afterMs);
    leaving.abort();
    expect(await outcome).toBe('AbortError');
    await clock.advance(2000);
    expect([vendor.watchers(), clock.pendingTimers(), stream.stats()]).toEqual([0, 0, { subscribers: 0, feeds: 0 }]);
  });

  it('are told to resume when the gateway closes', async () => {
    const { watch, subscribe, clock, vendor, stream } = scene({ socket: 'flagged' });
    const reader = await watch();
    stream.close();
    await clock.advance(0);
    expect(reader.error).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryable: true });
    await expect(subscribe()).rejects.toMatchObject({ retryable: true });
    expect([vendor.watchers(), clock.pendingTimers(), stream.stats()]).toEqual([0, 0, { subscribers: 0, feeds: 0 }]);
  });
});
