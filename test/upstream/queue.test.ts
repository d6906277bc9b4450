import { expect, it } from 'vitest';
import { hang, openClient, reply } from './vendor.ts';

/** A client whose only slot is taken until `free` is called. */
async function busyClient(env = {}) {
  const opened = await openClient({ env: { UPSTREAM_CONCURRENCY: '1', UPSTREAM_TIMEOUT_MS: '60000', ...env } });
  opened.vendor.once(hang);
  const first = opened.get('/first').catch(() => {});
  await opened.vendor.received(1);
  async function free(handler = reply()) {
    handler(opened.vendor.requests[0].response, undefined);
    await first;
  }
  return { ...opened, free };
}

it('sends the 17 windows of a large page side by side', async () => {
  const { vendor, get } = await openClient();
  vendor.always(hang);
  const windows = Array.from({ length: 17 }, (_, i) => get(`/${i}`));
  await vendor.received(17);
  for (const { response } of vendor.requests) response.end('1');
  await Promise.all(windows);
});

it('serves live work first, then goes round the callers', async () => {
  const { vendor, get, free, clock } = await busyClient();
  const calls = ['a1', 'a2', 'a3', 'a4', 'b1', 'b2', 'c1'].map((name) => get(`/${name}`, { caller: name[0] }));
  await clock.advance(0);
  calls.push(get('/live', { priority: 'live' }), get('/a4', { priority: 'live' }));
  await Promise.all([free(), ...calls]);
  expect(vendor.paths().slice(1).join(' ')).toBe('/live /a4 /a1 /a2 /b1 /c1 /a3 /b2');
});

it("does not let one caller's live work hold up another's query for long", async () => {
  const { vendor, get, free, clock } = await busyClient();
  const calls = Array.from({ length: 30 }, (_, i) => get(`/live${i}`, { caller: 'a', priority: 'live' }));
  await clock.advance(0);
  await Promise.all([get('/query', { caller: 'b' }), free(), ...calls]);
  expect(vendor.paths().indexOf('/query')).toBeLessThan(12);
});

it('makes room in a full queue at the cost of the caller with the most waiting', async () => {
  const { vendor, get, failure, free } = await busyClient({ UPSTREAM_QUEUE_LENGTH: '3' });
  const kept = [get('/a1', { caller: 'a' }), get('/a2', { caller: 'a' })];
  const dropped = [failure('/a3', { caller: 'a' }), failure('/a4', { caller: 'a' })];
  kept.push(get('/b1', { caller: 'b' }));
  for (const error of await Promise.all(dropped)) expect(error.code).toBe('UPSTREAM_RATE_LIMITED');
  await Promise.all([free(), ...kept]);
  expect(vendor.paths()).toEqual(['/first', '/a1', '/a2', '/b1']);
});

it('never sends a request that was cancelled or waited too long', async () => {
  const { vendor, get, failure, free, clock } = await busyClient();
  const caller = new AbortController();
  const [cancelled, late] = [failure('/cancelled', { signal: caller.signal }), failure('/late')];
  caller.abort('gone');
  expect(await cancelled).toBe('gone');
  await clock.advance(10_000);
  expect((await late).message).toContain('Too many requests are waiting');
  await Promise.all([free(), get('/next')]);
  expect(vendor.paths()).toEqual(['/first', '/next']);
});

it('sends none of the waiting requests into a ban', async () => {
  const { vendor, failure, free } = await busyClient();
  const waiting = failure('/waiting');
  await free(reply(418));
  expect((await waiting).code).toBe('UPSTREAM_RATE_LIMITED');
  expect(vendor.paths()).toEqual(['/first']);
});

it('ends all work and timers when the client closes', async () => {
  const { client, failure, clock } = await busyClient();
  const waiting = failure('/waiting');
  await client.close();
  expect((await waiting).message).toContain('shutting down');
  await expect.poll(clock.pendingTimers).toBe(0);
});
