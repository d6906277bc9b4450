import { once } from 'node:events';
import { createServer } from 'node:tls';
import { inspect } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { openStore } from './replica.ts';

const clock = frozenClock();
const BUDGET = { key: 'budget', limit: 30, window: 60_000, divided: true };

async function granted(store, allowance, tries = 100) {
  const verdicts = await Promise.all(Array.from({ length: tries }, () => store.counters.take(allowance, 1)));
  return verdicts.filter(({ allowed }) => allowed).length;
}

describeWithRedis('replicas on Redis', () => {
  it('share one allowance exactly, however they race', async () => {
    const { url } = await startRedis();
    const stores = [await openStore(url, { clock }), await openStore(url, { clock })];
    const [a, b] = await Promise.all(stores.map((store) => granted(store, BUDGET)));
    expect(a + b).toBe(30);
  });

  it('share a cache under versioned keys, apart from other prefixes and from simulated data', async () => {
    const redis = await startRedis();
    const real = { simulated: false };
    await (await openStore(redis.url, real)).cache.write('a', 'value', 60_000);
    const read = async (overrides) => (await openStore(redis.url, overrides)).cache.read(['b', 'a']);
    expect(await read(real)).toEqual([null, 'value']);
    expect(await read({ simulated: true })).toEqual([null, null]);
    expect(await read({ ...real, env: { REDIS_PREFIX: 'other' } })).toEqual([null, null]);
    expect(await redis.command('PTTL', 'wickgate:v1:real:cache:a')).toBeGreaterThan(0);
  });

  it("keep to a share of a vendor's budget while Redis is away, and to a caller's whole limit", async () => {
    const redis = await startRedis();
    await openStore(redis.url, { clock });
    await openStore(redis.url, { clock });
    const third = await openStore(redis.url, { clock });
    await granted(third, BUDGET, 4);
    await redis.kill();
    expect(await granted(third, BUDGET)).toBe(30 / 3 - 4);
    expect(await granted(third, { key: 'caller', limit: 30, window: 60_000 })).toBe(30);
    expect([third.status(), await third.cache.read(['a'])]).toEqual(['disconnected', [null]]);
  });

  it("restore a month's count that Redis lost in a restart", async () => {
    const redis = await startRedis();
    const store = await openStore(redis.url, { clock });
    const monthly = { key: 'key', limit: 30, window: 'month' as const };
    await store.counters.take(monthly, 20);
    await redis.kill();
    await store.counters.take(monthly, 3);
    await redis.start();
    await expect.poll(store.status).toBe('connected');
    await store.counters.take(monthly, 1);
    expect(await granted(await openStore(redis.url, { clock }), monthly)).toBe(6);
  });

  it('start while Redis is down, and join it later', async () => {
    const redis = await startRedis();
    await redis.kill();
    const store = await openStore(redis.url, { clock });
    expect([store.status(), await granted(store, BUDGET)]).toEqual(['disconnected', 7]);
    await redis.start();
    await expect.poll(store.status).toBe('connected');
  });

  it('carry on while Redis hangs or is full', async () => {
    const redis = await startRedis();
    const store = await openStore(redis.url, { clock });
    redis.freeze();
    expect([await granted(store, BUDGET), store.status()]).toEqual([15, 'disconnected']);
    redis.thaw();
    await expect.poll(store.status).toBe('connected');
    await redis.command('CONFIG', 'SET', 'maxmemory', '1');
    await expect.poll(store.status).toBe('disconnected');
    await redis.command('CONFIG', 'SET', 'maxmemory', '0');
    await expect.poll(store.status).toBe('connected');
  });

  it('keep to their database after a restart, and never fall back to another', async () => {
    const redis = await startRedis();
    await expect(openStore(`${redis.url}/99`)).rejects.toThrow(/REDIS_URL refuses database 99/);
    const store = await openStore(`${redis.url}/3`);
    await redis.kill();
    await expect.poll(store.status).toBe('disconnected');
    await redis.start();
    await expect.poll(store.status).toBe('connected');
    expect((await redis.command('INFO', 'keyspace')).match(/db\d+/g)).toEqual(['db3']);

    await redis.command('ACL', 'SETUSER', 'default', '-select');
    await redis.command('CLIENT', 'KILL', 'TYPE', 'normal');
    await expect.poll(async () => redis.command('INFO', 'errorstats')).toMatch(/NOPERM:count=(?:[3-9]|\d\d)/);
    await store.cache.write('a', 'value', 60_000);
    expect([store.status(), await redis.command('DBSIZE')]).toEqual(['disconnected', 0]);
  });

  it('delete cached values by a prefix that is no pattern', async () => {
    const redis = await startRedis();
    const { cache } = await openStore(redis.url);
    const keys = ['a*[1]:x', 'a*[1]:y', 'ab1:x'];
    for (const key of keys) await cache.write(key, 'value', 60_000);
    expect([await cache.deleteByPrefix('a*[1]:'), await cache.read(keys)]).toEqual([2, [null, null, 'value']]);
    await redis.kill();
    expect(await cache.deleteByPrefix('a')).toBeUndefined();
  });

  it('log a wrong password once, without showing it', async () => {
    const { url } = await startRedis({ password: 'right' });
    const lines = [];
    const log = (...parts) => lines.push(inspect(parts, { depth: 9 }));
    const logger = { debug: log, info: log, warn: log, error: log };
    expect((await openStore(url.replace('right', 'canary'), { logger })).status()).toBe('disconnected');
    expect(lines).toEqual([expect.stringMatching(/WRONGPASS[\s\S]*REDIS_URL/)]);
    expect(lines[0]).not.toContain('canary');
    expect((await openStore(url)).status()).toBe('connected');
  });
});

it('a rediss URL in any letter case speaks TLS, and names its host', async () => {
  const names = new Set();
  const front = createServer({
    SNICallback(name, done) {
      names.add(name);
      done(new Error('no certificate'));
    },
  });
  await once(front.listen(0, 'localhost'), 'listening');
  onTestFinished(() => void front.close());
  await openStore(`REDISS://localhost:${front.address().port}`);
  expect([...names]).toEqual(['localhost']);
});
