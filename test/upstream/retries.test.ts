import { describe, expect, it } from 'vitest';
import { FAULTS } from '../../src/sandbox/faults.ts';
import { hang, NO_RETRIES, openClient, reply } from './vendor.ts';

describe('retries', () => {
  it.each(['reset', 'dead-connection', 'truncated-body', 'server-error'])('get past one %s', async (fault) => {
    const { vendor, get, afterAttempts, outcomes } = await openClient();
    await get('/warm');
    vendor.once(FAULTS[fault]);
    const answer = get();
    await afterAttempts(2, 250);
    expect((await answer).value).toEqual({ ok: true });
    expect(outcomes).toEqual(['OK', 'UPSTREAM_UNAVAILABLE', 'OK']);
  });

  it('stop after the third attempt, and leave no timer behind', async () => {
    const { vendor, failure, afterAttempts, clock } = await openClient();
    vendor.always(reply(500));
    const error = failure();
    await afterAttempts(1, 250);
    await afterAttempts(2, 500);
    expect((await error).extensions).toEqual({ code: 'UPSTREAM_UNAVAILABLE', retryable: true, source: 'KWERY' });
    expect(vendor.requests).toHaveLength(3);
    expect(clock.pendingTimers()).toBe(0);
  });

  it('repeat a write only if it is idempotent', async () => {
    const single = await openClient({ endpoint: { writes: 'once' } });
    single.vendor.once(reply(503));
    expect((await single.failure()).code).toBe('UPSTREAM_UNAVAILABLE');
    const repeatable = await openClient({ endpoint: { writes: 'idempotent' } });
    repeatable.vendor.once(reply(503));
    const answer = repeatable.get();
    await repeatable.afterAttempts(1, 250);
    expect((await answer).value).toEqual({ ok: true });
  });

  it('do not follow a time-out, which also covers a body that never ends', async () => {
    const { vendor, failure, clock } = await openClient();
    vendor.once((response) => response.write('['));
    const error = failure();
    await vendor.received(1);
    await clock.advance(10_000);
    expect((await error).message).toContain('within 10 s');
    await expect.poll(() => vendor.requests[0].response.closed).toBe(true);
  });
});

describe('Retry-After', () => {
  it.each([
    ['2', 2000],
    ['0', 1000],
    ['soon', 1000],
  ])('of %s holds back every request for %i ms', async (header, waitMs) => {
    const { vendor, get, clock, afterAttempts } = await openClient();
    vendor.once(reply(429, { 'retry-after': header }));
    const retried = get('/a');
    await afterAttempts(1, 0);
    const other = get('/b');
    const startMs = clock.now();
    await clock.advance(waitMs + 250);
    for (const { provenance } of await Promise.all([retried, other])) {
      expect(provenance.fetchedAtMs - startMs).toBeGreaterThanOrEqual(waitMs);
    }
  });

  it.each([
    [429, { 'retry-after': '90' }, 90],
    [503, { 'retry-after': 'Mon, 01 Jan 2001 00:01:30 GMT', date: 'Mon, 01 Jan 2001 00:00:00 GMT' }, 90],
    [429, { 'retry-after': '1773144030' }, 60],
    [418, {}, 120],
  ])('that is long (HTTP %i, %j) is an error, and pauses the source', async (status, headers, seconds) => {
    const { vendor, get, failure, clock } = await openClient();
    vendor.once(reply(status, headers));
    const first = await failure();
    expect(first.retryAfterSeconds).toBe(seconds);
    await clock.advance(30_000);
    expect(await failure('/other')).toMatchObject({ code: first.code, retryAfterSeconds: seconds - 30 });
    expect(vendor.requests).toHaveLength(1);
    await clock.advance((seconds - 30) * 1000);
    expect((await get()).value).toEqual({ ok: true });
  });
});

describe('the circuit breaker', () => {
  it('opens after five failures, tries one request at a time with longer rests, and closes on an answer', async () => {
    const { vendor, client, get, failure, clock } = await openClient({ env: NO_RETRIES });
    vendor.always(reply(503));
    for (let i = 0; i < 5; i++) await failure();
    expect(await failure()).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryAfterSeconds: 1 });
    expect([vendor.requests.length, client.health()]).toEqual([5, 'DOWN']);

    await clock.advance(1000);
    await Promise.all([failure('/a'), failure('/b')]);
    expect(vendor.requests).toHaveLength(6);
    expect((await failure()).retryAfterSeconds).toBe(2);

    vendor.always(reply());
    await clock.advance(2000);
    await get();
    await Promise.all([...'abcdefgh'].map((name) => get(`/${name}`)));
    expect(client.health()).toBe('UP');
  });

  it('takes requests that fail side by side for one failure', async () => {
    const { vendor, get, failure } = await openClient({ env: NO_RETRIES });
    vendor.always(reply(503));
    await Promise.all([...'abcdefgh'].map((name) => failure(`/${name}`)));
    vendor.always(reply());
    expect((await get()).value).toEqual({ ok: true });
  });

  it('tries another request when the one on trial is cancelled', async () => {
    const { vendor, get, failure, clock, afterAttempts } = await openClient({ env: NO_RETRIES });
    vendor.once(...Array(5).fill(reply(503)), hang);
    for (let i = 0; i < 5; i++) await failure();
    await clock.advance(1000);
    const caller = new AbortController();
    const trial = failure('/', { signal: caller.signal });
    await vendor.received(6);
    caller.abort();
    await Promise.all([trial, afterAttempts(6, 0)]);
    expect((await get()).value).toEqual({ ok: true });
  });
});
