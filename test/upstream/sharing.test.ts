import { describe, expect, it, vi } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { testCall } from '../support/runtime.ts';
import { hang, NO_RETRIES, openClient, reply } from './vendor.ts';

describe('equal calls in flight', () => {
  it('cost one request, which is charged once', async () => {
    const { vendor, get } = await openClient();
    const spend = vi.fn();
    await Promise.all(Array.from({ length: 1000 }, () => get('/', { spend })));
    expect([vendor.requests.length, spend.mock.calls.length]).toEqual([1, 1]);
  });

  it('outlive the caller that started them, and one that has had its share', async () => {
    const { vendor, get, failure } = await openClient();
    vendor.once(hang);
    const spend = () => {
      throw new GatewayError('LIMIT_EXCEEDED', 'Too many.');
    };
    const first = new AbortController();
    const [spent, left, stayed] = [failure('/', { spend }), failure('/', { signal: first.signal }), get()];
    await vendor.received(1);
    first.abort('gone');
    expect([(await spent).code, await left]).toEqual(['LIMIT_EXCEEDED', 'gone']);
    vendor.requests[0].response.end('1');
    expect((await stayed).value).toBe(1);
  });

  it('are cancelled when the last waiter leaves', async () => {
    const { vendor, get, failure, outcomes } = await openClient();
    vendor.once(hang);
    const caller = new AbortController();
    const waiters = [failure('/', { signal: caller.signal }), failure('/', { signal: caller.signal })];
    await vendor.received(1);
    caller.abort();
    await Promise.all([get(), ...waiters]);
    await expect.poll(() => vendor.requests[0].response.closed).toBe(true);
    expect(outcomes).toEqual(['CANCELLED', 'OK']);
  });

  it('are each decoded for their own arguments', async () => {
    const endpoint = { request: () => ({ path: '/' }), decode: ({ body }, name) => body[name], lifetimeMs: 1000 };
    const { vendor, get } = await openClient({ endpoint });
    vendor.once(reply(200, {}, '{"a":1,"b":2,"c":3}'));
    const answers = [...(await Promise.all([get('a'), get('b')])), await get('c')];
    expect(answers.map(({ value }) => value)).toEqual([1, 2, 3]);
    expect(vendor.requests).toHaveLength(1);
  });

  it('are never shared or cached when they write', async () => {
    const { vendor, get } = await openClient({ endpoint: { writes: 'idempotent', lifetimeMs: 1000 } });
    await Promise.all([get(), get()]);
    await get();
    expect(vendor.requests).toHaveLength(3);
  });
});

describe('an answer with a lifetime', () => {
  const endpoint = { lifetimeMs: 5000 };

  it('is reused for that long, at no charge', async () => {
    const { vendor, get, clock, lookups } = await openClient({ endpoint });
    const spend = vi.fn();
    for (const waitMs of [0, 4999, 1]) {
      await clock.advance(waitMs);
      await get('/', { spend });
    }
    expect(lookups).toEqual([false, true, false]);
    expect([vendor.requests.length, spend.mock.calls.length]).toEqual([2, 2]);
  });

  it('is served as stale while the source is down, for an hour, but does not hide a refused key', async () => {
    const { vendor, get, failure, clock } = await openClient({ endpoint, env: NO_RETRIES });
    const fresh = await get();
    await clock.advance(5000);
    vendor.once(reply(503), reply(401), reply(503));
    expect(await get()).toEqual({
      value: { ok: true },
      provenance: { ...fresh.provenance, stale: true, staleBecause: 'UPSTREAM_UNAVAILABLE' },
    });
    expect((await failure()).code).toBe('UPSTREAM_DENIED');
    await clock.advance(3_600_000);
    expect((await failure()).code).toBe('UPSTREAM_UNAVAILABLE');
    expect((await get()).provenance.stale).toBe(false);
  });

  it.each([
    ['every read', undefined, 2],
    ['no read, if it says so', [], 1],
  ])('is dropped by a write, which outdates %s', async (_, outdates, reads) => {
    const { vendor, client, get, clock } = await openClient({ endpoint });
    const write = client.endpoint({ request: () => ({ path: '/write' }), decode: () => 0, writes: 'once', outdates });
    const freshUntil = vi.fn();
    await get('/read', { freshUntil });
    await get('/read', { freshUntil });
    const reports = () => freshUntil.mock.calls.map(([untilMs, isOutdated]) => [untilMs - clock.now(), isOutdated()]);
    expect(reports()).toEqual(Array(2).fill([5000, false]));
    await write(null, testCall());
    expect(reports()).toEqual(Array(2).fill([5000, reads === 2]));
    await get('/read');
    expect(vendor.paths().filter((path) => path === '/read')).toHaveLength(reads);
  });

  it('is not kept if a write ended while it was on its way', async () => {
    const { vendor, client, get } = await openClient({ endpoint });
    vendor.once(hang);
    const early = get();
    await vendor.received(1);
    await client.endpoint({ request: () => ({ path: '/write' }), decode: () => 0, writes: 'once' })(null, testCall());
    vendor.requests[0].response.end('"old"');
    expect([(await early).value, (await get()).value]).toEqual(['old', { ok: true }]);
  });

  it('is not asked for again for a few seconds once the vendor has failed it twice', async () => {
    const { vendor, get, failure, clock } = await openClient({ endpoint, env: NO_RETRIES });
    vendor.once(reply(500), reply(500));
    for (let i = 0; i < 20; i++) expect((await failure('/a')).code).toBe('UPSTREAM_UNAVAILABLE');
    await get('/b');
    await clock.advance(5000);
    await get('/a');
    expect(vendor.paths()).toEqual(['/a', '/a', '/b', '/a']);
  });

  it('is told apart from one whose query only reads the same', async () => {
    const queries = { one: { a: '1 b=1 2' }, two: { a: '1', b: '2' } };
    const { vendor, get } = await openClient({
      endpoint: { ...endpoint, request: (name) => ({ path: '/', query: queries[name] }) },
    });
    for (const name of ['one', 'two', 'one']) await get(name);
    expect(vendor.requests).toHaveLength(2);
  });

  it('gives way to newer ones when the memory is full', async () => {
    const { vendor, get } = await openClient({ endpoint, env: { UPSTREAM_CACHE_MB: '1' } });
    vendor.always(reply(200, {}, JSON.stringify('x'.repeat(100_000))));
    for (const path of ['/a', '/b', '/c', '/c', '/b', '/a']) await get(path);
    expect(vendor.paths()).toEqual(['/a', '/b', '/c', '/a']);
  });
});
