import { describe, expect, it, vi } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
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
    expect(await get()).toEqual({ value: { ok: true }, provenance: { ...fresh.provenance, stale: true } });
    expect((await failure()).code).toBe('UPSTREAM_DENIED');
    await clock.advance(3_600_000);
    expect((await failure()).code).toBe('UPSTREAM_UNAVAILABLE');
    expect((await get()).provenance.stale).toBe(false);
  });

  it('gives way to newer ones when the memory is full', async () => {
    const { vendor, get } = await openClient({ endpoint, env: { UPSTREAM_CACHE_MB: '1' } });
    vendor.always(reply(200, {}, JSON.stringify('x'.repeat(100_000))));
    for (const path of ['/a', '/b', '/c', '/c', '/b', '/a']) await get(path);
    expect(vendor.paths()).toEqual(['/a', '/b', '/c', '/a']);
  });
});
