import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { testCall } from '../../support/runtime.ts';
import { at, scene } from '../simulation/scene.ts';
import { marketOf, simulatedVendor } from '../simulation/vendor.ts';

/** The second source prices each trade at 200, so that a message shows where it came from. */
function twoSources(options: Partial<Parameters<typeof scene>[0]> = {}) {
  const first = scene({ socket: 'unflagged', source: 'KLINE', ...options });
  const trades = Array.from({ length: 20 }, (_, n) => ({ atMs: at('12:00:10') + n * 60_000, price: 200, size: 1 }));
  const fallback = simulatedVendor(first.clock, trades, { socket: 'none', source: 'GECKOTERMINAL' });
  return { ...first, fallback, market: marketOf(first.vendor.series, fallback.series) };
}

describe('a market with two sources', () => {
  it('streams from the first while it serves', async () => {
    const { watch, market, vendor, stream, until } = twoSources();
    const reader = await watch({ market });
    await until('12:01:05');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1', 'LIVE 12:00:00 100 v1 closed']);
    expect([vendor.watchers(), stream.stats().feeds]).toEqual([1, 1]);
  });

  it.each([
    ['does not know the pool', new GatewayError('UNKNOWN_MARKET', 'Not tracked.')],
    ['is down', new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.')],
    ['has no rows', undefined],
  ])('streams from the second if the first %s', async (_why, error) => {
    const { watch, market, vendor, until } = twoSources({ trades: [] });
    vendor.error = error;
    const reader = await watch({ market });
    await until('12:01:05');
    expect(reader.lines()).toEqual(['SNAPSHOT 12:00:00 200 v1', 'LIVE 12:00:00 200 v1 closed']);
    expect(vendor.watchers()).toBe(0);
  });

  it.each([
    ['for good', new GatewayError('UPSTREAM_DENIED', 'No credits.')],
    ['for now', new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.')],
  ])('moves over without a gap when the first fails %s, and back when it serves again', async (_how, error) => {
    const trades = Array.from({ length: 20 }, (_, n) => ({ atMs: at('12:00:10') + n * 60_000, price: 100, size: 1 }));
    const { watch, market, vendor, until, stream } = twoSources({ trades });
    const reader = await watch({ market });
    await until('12:01:30');
    vendor.error = error;
    await until('12:03:30');
    vendor.error = undefined;
    await until('12:10:05');
    const closes = reader.updates
      .filter(({ kind, candle }) => kind === 'LIVE' && candle.closed)
      .map(({ candle }) => candle);
    expect(closes.map(({ openTimeMs }) => new Date(openTimeMs).getUTCMinutes())).toEqual([
      0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
    ]);
    expect(closes.map(({ close }) => close).join(' ')).toMatch(/^100 (200 )+100( 100)+$/);
    expect(stream.stats().feeds).toBe(1);
  });

  it('is corrected where a query fills a hole in the first source from the second', async () => {
    const trades = [0, 1, 3, 4, 5, 6, 7, 8, 9].map((n) => ({ atMs: at('12:00:10') + n * 60_000, price: 100, size: 1 }));
    const { watch, market, until, history } = twoSources({ trades });
    const reader = await watch({ market });
    await until('12:09:40');
    expect(reader.lines()).toContain('CORRECTION 12:02:00 200 v1 closed');
    const built = new Map(reader.updates.map(({ candle }) => [candle.openTimeMs, candle]));
    const query = { market, interval: 'MINUTE_1', fromMs: at('12:00:00'), toMs: at('12:09:00') } as const;
    const { candles } = await history.page(query, testCall());
    expect(candles).toHaveLength(9);
    expect(candles.map(({ openTimeMs }) => built.get(openTimeMs))).toEqual(candles);
  });
});

describe('a source that fails', () => {
  it('refuses the subscription with its error, and the next one tries afresh', async () => {
    const { subscribe, vendor, stream } = scene({ socket: 'flagged' });
    vendor.error = new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.');
    await expect(subscribe()).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
    expect(stream.stats()).toEqual({ subscribers: 0, feeds: 0 });
    vendor.error = undefined;
    await subscribe();
    expect(stream.stats()).toEqual({ subscribers: 1, feeds: 1 });
  });

  it.each(['UPSTREAM_DENIED', 'UPSTREAM_BAD_RESPONSE'] as const)(
    'with %s ends only its own subscriptions',
    async (code) => {
      const { watch, vendor, fallback, until, stream } = twoSources();
      const failing = await watch();
      const other = await watch({ market: { ...marketOf(fallback.series), symbol: 'sim:C/D' } });
      vendor.error = new GatewayError(code, 'No.');
      await until('12:03:05');
      expect(failing.error).toMatchObject({ code });
      expect(other.lines().at(-1)).toBe('LIVE 12:02:00 200 v1 closed');
      expect([vendor.watchers(), stream.stats()]).toEqual([0, { subscribers: 1, feeds: 1 }]);
    },
  );

  it('is forgiven one unreadable reply', async () => {
    const { watch, vendor, until } = scene({ socket: 'none' });
    const reader = await watch();
    vendor.error = new GatewayError('UPSTREAM_BAD_RESPONSE', 'HTML.');
    await until('12:00:33');
    vendor.error = undefined;
    await until('12:01:10');
    expect(reader.lines().at(-1)).toBe('LIVE 12:00:00 100 v1 closed');
  });
});

describe('several replicas', () => {
  it.each(['flagged', 'unflagged', 'none'] as const)(
    'cost the vendor no more than one (socket: %s)',
    async (socket) => {
      const play = async (replicas: number) => {
        const { watch, vendor, trade, clock } = scene({ socket, replicas });
        const readers = [];
        for (let replica = 0; replica < 3; replica++) readers.push(await watch({ replica }));
        await clock.advance(1000);
        vendor.fetches.length = 0;
        for (let step = 0; step < 30; step++) {
          if (step < 10) trade(101 + step);
          await clock.advance(20_000);
        }
        return {
          lines: readers.map((reader) => reader.lines()),
          calls: vendor.fetches.length,
          watchers: vendor.watchers(),
        };
      };
      expect(await play(3)).toEqual(await play(1));
    },
  );

  it('read for themselves when the holder falls silent', async () => {
    const { watch, cluster, trade, until } = scene({ socket: 'flagged', replicas: 2 });
    await watch();
    const follower = await watch({ replica: 1 });
    cluster.cut(true);
    trade(101);
    await until('12:01:10');
    expect(follower.lines().at(-1)).toBe('LIVE 12:00:00 101 v2 closed');
  });

  it('do not take the periods that they missed for empty when the holder is heard again', async () => {
    const trades = [{ atMs: at('11:59:10'), price: 100, size: 1 }];
    const { watch, cluster, trade, until } = scene({ socket: 'none', replicas: 2, trades });
    await watch();
    const follower = await watch({ replica: 1 });
    await until('12:00:58');
    cluster.cut(true);
    trade(101);
    await until('12:01:05');
    cluster.cut(false);
    trade(102);
    await until('12:01:30');
    expect(follower.lines()).toEqual([
      'SNAPSHOT 11:59:00 100 v1 closed',
      'LIVE 12:00:00 101 v1 closed',
      'LIVE 12:01:00 102 v1',
    ]);
  });

  it('take nothing from a message of another format', async () => {
    const { watch, cluster, vendor, until } = scene({ socket: 'flagged', replicas: 2 });
    await watch();
    const follower = await watch({ replica: 1 });
    const push = { ...vendor.frame(at('12:00:00')), volume: '9' };
    const messages = [{ format: 1, push }, { format: 2, push: { ...push, close: 'NaN' } }, null];
    for (const text of ['{', ...messages.map((message) => JSON.stringify(message))]) cluster.inject(text);
    await until('12:00:31');
    expect(follower.lines()).toEqual(['SNAPSHOT 12:00:00 100 v1']);
    cluster.inject(JSON.stringify({ format: 2, push }));
    await until('12:00:32');
    expect(follower.lines().at(-1)).toBe('LIVE 12:00:00 100 v9');
  });
});
