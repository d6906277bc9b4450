import { describe, expect, it } from 'vitest';
import { hang, openClient, reply } from './vendor.ts';

/** A client whose vendor has just let a request time out, and goes on hanging. */
async function afterTimeOut() {
  const opened = await openClient({ endpoint: { lifetimeMs: 60_000 } });
  opened.vendor.always(hang);
  const first = opened.failure('/first');
  await opened.vendor.received(1);
  await opened.clock.advance(10_000);
  await first;
  return opened;
}

describe('after a time-out with no answer since', () => {
  it('a query waits only briefly, and the requests that are left running open the breaker', async () => {
    const { vendor, client, failure, clock } = await afterTimeOut();
    for (const count of [2, 3, 4, 5]) {
      const error = failure(`/${count}`);
      await vendor.received(count);
      await clock.advance(1500);
      expect(await error).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryable: true, sourceName: 'KWERY' });
    }
    await clock.advance(8500);
    expect(client.health()).toBe('DOWN');
  });

  it('a late answer is kept, and restores the full time', async () => {
    const { vendor, get, failure, clock, afterAttempts } = await afterTimeOut();
    const error = failure('/slow');
    await vendor.received(2);
    await clock.advance(4000);
    await error;
    reply()(vendor.requests[1].response, undefined);
    await afterAttempts(2, 0);
    expect((await get('/slow')).value).toEqual({ ok: true });

    const patient = get('/next');
    await vendor.received(3);
    await clock.advance(4000);
    reply()(vendor.requests[2].response, undefined);
    expect((await patient).value).toEqual({ ok: true });
  });
});

it('one slow request among answered ones costs the others no time', async () => {
  const { vendor, get, failure, clock } = await openClient();
  vendor.once(hang, reply(), hang);
  const slow = failure('/slow');
  await vendor.received(1);
  await get('/quick');
  await clock.advance(10_000);
  await slow;
  const next = get('/next');
  await vendor.received(3);
  await clock.advance(9000);
  reply()(vendor.requests[2].response, undefined);
  expect((await next).value).toEqual({ ok: true });
});

it('a large reply has longer to arrive, but not to begin', async () => {
  const { vendor, failure, clock } = await openClient({ endpoint: { timeoutMs: 60_000, maxReplyBytes: 2 ** 27 } });
  vendor.once(hang, (response) => response.write('['));
  const [unbegun, begun] = [failure('/a'), vendor.received(1).then(() => failure('/b', { priority: 'live' }))];
  await vendor.received(2);
  // Each request has two timers until its headers arrive.
  await expect.poll(clock.pendingTimers).toBe(3);
  await clock.advance(10_000);
  expect((await unbegun).message).toContain('within 10 s');
  await clock.advance(50_000);
  expect((await begun).message).toContain('within 60 s');
});
