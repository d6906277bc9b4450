import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { at, scene } from '../simulation/scene.ts';

const down = new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.');
const statuses = (reader) => reader.lines().filter((line) => line.startsWith('STATUS'));

describe('a subscriber that asks for the status', () => {
  const outages = {
    refuses: (vendor) => {
      vendor.error = down;
      vendor.setSocket('down');
    },
    'falls silent': (vendor) => {
      vendor.latencyMs = 40_000;
      vendor.error = down;
      vendor.setSocket('silent');
    },
  };

  describe.each([
    { socket: 'flagged' },
    { socket: 'none' },
    { socket: 'none', refreshMs: 30_000 },
    { socket: 'none', refreshMs: 420_000, pings: true },
  ] as const)('of a quiet market %j', (source) => {
    it.each(Object.entries(outages).flatMap(([how, begin]) => [0, 1].map((replica) => [how, replica, begin] as const)))(
      'hears within 30 seconds that the source %s, and that it is back, on replica %i',
      async (_how, replica, begin) => {
        const { watch, vendor, until } = scene({ ...source, replicas: 2 });
        const plain = await watch();
        const reader = await watch({ replica, status: true });
        await until('12:10:00');
        expect(statuses(reader)).toEqual([]);
        begin(vendor);
        await until('12:10:30');
        expect(statuses(reader)).toEqual(['STATUS 12:00:00 100 v1 closed stale']);
        await until('12:15:00');
        vendor.latencyMs = 0;
        await until('12:16:00');
        vendor.error = undefined;
        vendor.setSocket('up');
        await until('12:16:30');
        expect(statuses(reader).slice(1)).toEqual(['STATUS 12:00:00 100 v1 closed']);
        expect(statuses(plain)).toEqual([]);
      },
    );
  });

  it('costs a source that charges for polls only pings, and none once nobody asks', async () => {
    const { watch, vendor, until } = scene({ socket: 'none', refreshMs: 600_000, pings: true });
    await watch();
    const reader = await watch({ status: true });
    const { length } = vendor.fetches;
    await until('12:05:31');
    await reader.leave();
    await until('12:09:00');
    expect([vendor.pings, vendor.fetches.length]).toEqual([20, length]);
  });

  it('is not told of failing REST while pushes keep the candle current', async () => {
    const { watch, vendor, until, trade, clock } = scene({ socket: 'flagged' });
    const reader = await watch({ status: true });
    vendor.error = down;
    vendor.setSocket('down');
    vendor.setSocket('up');
    for (let step = 0; step < 4; step++) {
      trade(101 + step);
      await clock.advance(5000);
    }
    expect(statuses(reader)).toEqual([]);
    await until('12:00:58');
    expect(statuses(reader)).toEqual(['STATUS 12:00:00 104 v5 stale']);
  });

  it('learns of an outage that began before it came, also with nothing to replay', async () => {
    const { watch, vendor, until } = scene({ socket: 'none' });
    await watch();
    vendor.error = down;
    await until('12:00:40');
    const readers = [await watch({ status: true }), await watch({ status: true, fromMs: at('12:05:00') })];
    await until('12:00:41');
    expect(readers.map((reader) => reader.lines())).toEqual([
      ['SNAPSHOT 12:00:00 100 v1 stale'],
      ['STATUS 12:00:00 100 v1 stale'],
    ]);
  });

  it('loses no status while it reads slowly', async () => {
    const { subscribe, read, vendor, until, trade } = scene({ socket: 'none' });
    const updates = await subscribe({ status: true });
    vendor.error = down;
    await until('12:00:35');
    vendor.error = undefined;
    trade(101);
    await until('12:00:50');
    const reader = read(updates);
    await until('12:00:51');
    expect(reader.lines().slice(1)).toEqual([
      'STATUS 12:00:00 100 v1 stale',
      'STATUS 12:00:00 100 v1',
      'LIVE 12:00:00 101 v2',
    ]);
  });

  it('shares each update, with its source and time, with those who did not ask', async () => {
    const { watch, until, trade } = scene({ socket: 'flagged' });
    const readers = [await watch(), await watch({ status: true })];
    await until('12:00:33');
    trade(101);
    await until('12:00:34');
    expect(readers[0].updates[1]).toBe(readers[1].updates[1]);
    expect(readers[0].updates[1].provenance).toEqual([
      { source: 'BINANCE', fetchedAtMs: at('12:00:33'), stale: false, simulated: true },
    ]);
  });
});

describe('a ban', () => {
  it.each(['UPSTREAM_RATE_LIMITED', 'UPSTREAM_DENIED'] as const)(
    'as %s is waited out without a call, and costs no candle',
    async (code) => {
      const { watch, vendor, until, trade } = scene({ socket: 'none' });
      const reader = await watch();
      vendor.error = new GatewayError(code, 'Banned.', { retryAfterSeconds: 600 });
      vendor.fetches.length = 0;
      await until('12:05:10');
      trade(101);
      vendor.error = undefined;
      await until('12:10:30');
      expect(vendor.fetches).toHaveLength(1);
      await until('12:10:40');
      expect(reader.lines().slice(1)).toEqual(['LIVE 12:00:00 100 v1 closed', 'LIVE 12:05:00 101 v1 closed']);
    },
  );
});
