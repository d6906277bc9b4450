import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { testCall } from '../../support/runtime.ts';
import { at, scene } from '../simulation/scene.ts';

describe('closing a candle', () => {
  it('takes the final values from REST when a later push hides that one was lost', async () => {
    const { watch, trade, until, lagsMs } = scene({ socket: 'unflagged' });
    const reader = await watch();
    await until('12:00:59');
    trade(101, 'lost');
    await until('12:01:01');
    trade(102);
    await until('12:01:01');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1']);
    await until('12:01:02');
    expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 101 v2 closed', 'LIVE 12:01:00 102 v1']);
    expect(lagsMs).toEqual([expect.closeTo(1000, -2)]);
  });

  it('closes in a quiet market, and sends nothing for periods without a candle', async () => {
    const { watch, trade, until, vendor } = scene({ socket: 'unflagged' });
    const reader = await watch();
    await until('12:05:30');
    trade(105);
    await until('12:05:31');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1', 'LIVE 12:00:00 100 v1 closed', 'LIVE 12:05:00 105 v1']);
    expect(vendor.renewals).toBe(0);
  });

  it('waits for a REST that is behind the socket', async () => {
    const { watch, trade, until, vendor } = scene({ socket: 'unflagged' });
    const reader = await watch();
    vendor.restLagMs = 15_000;
    await until('12:00:57');
    trade(101);
    await until('12:01:10');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1', 'LIVE 12:00:00 101 v2']);
    await until('12:01:15');
    expect(reader.lines().slice(2)).toEqual(['LIVE 12:00:00 101 v2 closed']);
  });

  it('does not believe a REST that lacks a period which was pushed', async () => {
    const { watch, trade, until, vendor } = scene({ socket: 'unflagged' });
    const reader = await watch();
    vendor.restLagMs = 15_000;
    await until('12:00:45');
    trade(101, 'lost');
    await until('12:00:59');
    trade(102, 'lost');
    await until('12:01:01');
    trade(103);
    await until('12:01:20');
    expect(reader.lines().filter((line) => line.endsWith('closed'))).toEqual(['LIVE 12:00:00 102 v3 closed']);
  });

  it('ignores repeated and overtaken pushes, and those off the grid', async () => {
    const { watch, trade, vendor, clock } = scene({ socket: 'flagged' });
    const reader = await watch();
    const [first, second] = [trade(101, 'lost'), trade(102, 'lost')];
    const offGrid = second && { ...second, openTimeMs: at('12:00:01'), closed: true };
    for (const frame of [second, first, second, offGrid]) {
      vendor.deliver(frame);
      await clock.advance(10);
    }
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1', 'LIVE 12:00:00 102 v3']);
  });

  it('streams flagged seconds without a REST call for each', async () => {
    const { watch, trade, vendor, clock } = scene({ socket: 'flagged', interval: 'SECOND_1' });
    const reader = await watch({ interval: 'SECOND_1' });
    for (let second = 0; second < 300; second++) {
      trade(100 + second);
      await clock.advance(1000);
      vendor.deliver(vendor.frame(clock.now() - 1));
    }
    await clock.advance(0);
    expect(reader.updates.filter(({ kind, candle }) => kind === 'LIVE' && candle.closed)).toHaveLength(300);
    expect(vendor.fetches.length).toBeLessThan(12);
  });

  it('holds later candles back while gap fill is refused, and waits as long as the vendor asks', async () => {
    const { watch, trade, until, vendor } = scene({ socket: 'flagged' });
    const reader = await watch();
    await until('12:00:58');
    vendor.error = new GatewayError('UPSTREAM_RATE_LIMITED', 'Slow down.', { retryAfterSeconds: 40 });
    vendor.fetches.length = 0;
    vendor.setSocket('down');
    trade(101);
    await until('12:01:10');
    vendor.setSocket('up');
    vendor.error = undefined;
    trade(102);
    await until('12:01:37');
    expect(reader.lines()).toHaveLength(1);
    await until('12:01:39');
    expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 101 v2 closed', 'LIVE 12:01:00 102 v1']);
    expect(vendor.fetches.map(({ atMs }) => atMs)).toEqual([at('12:00:58'), at('12:01:38')]);
    expect(vendor.fetches.at(-1)?.call.priority).toBe('live');
  });

  it('loses nothing in an outage longer than the pushes that it keeps', async () => {
    const { watch, trade, vendor, clock } = scene({ socket: 'unflagged', interval: 'SECOND_1' });
    const reader = await watch({ interval: 'SECOND_1' });
    vendor.error = new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.');
    for (let second = 0; second < 2500; second++) {
      trade(100 + second);
      await clock.advance(1000);
    }
    vendor.error = undefined;
    await clock.advance(120_000);
    const closes = reader.updates.slice(1).filter(({ candle }) => candle.closed);
    expect(closes.map(({ candle }) => Number(candle.close))).toEqual(Array.from({ length: 2500 }, (_, n) => 100 + n));
  });

  it("does not take the periods beyond an indexer's watermark for empty", async () => {
    const trades = ['11:50:10', '11:55:10', '12:00:10'].map((time) => ({ atMs: at(time), price: 100, size: 1 }));
    const { watch, until, vendor } = scene({ socket: 'none', trades });
    vendor.indexedToMs = at('11:52:00');
    const reader = await watch();
    await until('12:02:00');
    vendor.indexedToMs = undefined;
    await until('12:03:00');
    expect(reader.lines()).toEqual([
      'SNAPSHOT 11:50:00 100 v1 closed',
      'LIVE 11:55:00 100 v1 closed',
      'LIVE 12:00:00 100 v1 closed',
    ]);
  });
});

describe('a closed candle that changes', () => {
  it.each(['pushed', 'lost'])('is corrected in its own interval and in roll-ups when the push is %s', async (fate) => {
    const trades = [{ atMs: at('12:00:10'), price: 100, size: 1 }];
    const { watch, until, vendor, trade, history, market } = scene({ socket: 'flagged', trades });
    const [minutes, fives] = [await watch(), await watch({ interval: 'MINUTE_5' })];
    await until('12:04:50');
    trade(104);
    await until('12:05:20');
    trades.push({ atMs: at('12:04:55'), price: 99, size: 1 });
    if (fate === 'pushed') vendor.deliver(vendor.frame(at('12:04:00')));
    await until(fate === 'pushed' ? '12:05:21' : '12:06:40');
    expect(minutes.lines().slice(-2)).toEqual(['LIVE 12:04:00 104 v1 closed', 'CORRECTION 12:04:00 99 v2 closed']);
    expect(fives.lines().slice(-2)).toEqual(['LIVE 12:00:00 104 v2 closed', 'CORRECTION 12:00:00 99 v3 closed']);
    const { candles } = await history.page({ market, interval: 'MINUTE_5', last: 1 }, testCall());
    expect(candles).toEqual([fives.updates.at(-1)?.candle]);
  });
});

describe('a candle that is revised while it is held back', () => {
  it.each(['pushed', 'lost'])('closes with the revised values when their push is %s', async (fate) => {
    const { watch, until, vendor, trade, trades } = scene({ socket: 'flagged' });
    const reader = await watch();
    vendor.error = new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.');
    await until('12:01:10');
    trade(101);
    await until('12:02:00');
    vendor.deliver(vendor.frame(at('12:01:00')));
    trades.push({ atMs: at('12:01:59'), price: 99, size: 1 });
    if (fate === 'pushed') vendor.deliver(vendor.frame(at('12:01:00')));
    await until('12:05:00');
    vendor.error = undefined;
    await until('12:06:00');
    expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 100 v1 closed', 'LIVE 12:01:00 99 v2 closed']);
  });
});

describe('a source that does not push', () => {
  it('is polled no more often than it is worth', async () => {
    const { watch, until, vendor } = scene({ socket: 'none', refreshMs: 20_000 });
    await Promise.all([watch(), watch({ interval: 'MINUTE_5' })]);
    await until('12:00:31');
    vendor.fetches.length = 0;
    await until('12:10:31');
    // Two more confirm the empty minutes that the five-minute candle before the first was to be built from.
    expect(vendor.fetches).toHaveLength(32);
  });

  it('has a silent socket renewed, and is polled until pushes return', async () => {
    const { watch, trade, until, vendor } = scene({ socket: 'flagged' });
    const reader = await watch({ interval: 'HOUR_1' });
    await until('12:00:35');
    vendor.setSocket('silent');
    vendor.renewalHelps = false;
    trade(101);
    await until('12:00:50');
    expect([vendor.renewals, reader.lines().at(-1)]).toEqual([1, 'LIVE 12:00:00 101 v2']);
    trade(102);
    await until('12:00:52');
    expect(reader.lines().at(-1)).toBe('LIVE 12:00:00 102 v3');

    vendor.setSocket('up');
    trade(103);
    vendor.fetches.length = 0;
    await until('12:01:00');
    expect(vendor.fetches).toEqual([]);
  });
});

describe('a query', () => {
  it('is never behind what the stream has sent', async () => {
    const { watch, trade, vendor, history, market, until } = scene({ socket: 'flagged' });
    const reader = await watch();
    vendor.restLagMs = 2500;
    await until('12:00:40');
    trade(101);
    const { candles } = await history.page({ market, interval: 'MINUTE_1', last: 1 }, testCall());
    expect(reader.lines().at(-1)).toBe('LIVE 12:00:00 101 v2');
    expect(candles).toEqual([reader.updates.at(-1)?.candle]);
  });
});
