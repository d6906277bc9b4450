import { describe, expect, it } from 'vitest';
import { createViewers } from '../../src/domain/viewers.ts';
import { openClient } from './vendor.ts';

const MINUTE = { name: 'requests', limit: 100, window: 60_000 };

async function open({ env = { HOST: '0.0.0.0' }, budget = MINUTE } = {}) {
  const opened = await openClient({ env, profile: { budgets: [budget] } });
  let sent = 0;
  const ask = (call) => opened.get(`/${sent++}`, call);
  /** How many requests in a row are answered before one is refused or has to wait. */
  async function spend(call) {
    for (let count = 0; ; count++) {
      const controller = new AbortController();
      const [{ remaining }] = await opened.client.budgets();
      const outcome = ask({ ...call, signal: controller.signal }).catch(() => {});
      await opened.clock.advance(0);
      const paid = (await opened.client.budgets())[0].remaining < remaining;
      if (!paid) controller.abort();
      await outcome;
      if (!paid) return count;
    }
  }
  return { ...opened, ask, spend };
}

describe('on an exposed gateway', () => {
  it('a greedy caller leaves room for the next one, and all of them for live work', async () => {
    const { spend, failure, client, vendor } = await open();
    expect(await spend({ caller: 'a' })).toBe(72);
    const refusal = await failure('/more', { caller: 'a' });
    expect(refusal).toMatchObject({ code: 'UPSTREAM_RATE_LIMITED', retryAfterSeconds: 60 });
    expect([refusal.message, client.health()]).toEqual([expect.stringContaining('its share'), 'UP']);
    const others = [];
    for (const caller of 'bcde') others.push(await spend({ caller }));
    expect(others).toEqual([14, 3, 1, 0]);
    expect(await spend({ caller: 'a', priority: 'live' })).toBe(5);
    expect(await spend({ caller: 'f', priority: 'live' })).toBe(5);
    expect(vendor.requests).toHaveLength(100);
  });

  it("one caller's feeds and queries together leave room for a newcomer, and for a feed that another watches too", async () => {
    const { spend, ask, clock } = await open();
    const viewers = createViewers();
    viewers.add('a');
    const { signal } = new AbortController();
    const spent = [
      await spend(viewers.call(signal)),
      await spend(viewers.call(signal, 'live')),
      await spend({ caller: 'a' }),
    ];
    expect(spent).toEqual([72, 5, 0]);
    const leave = viewers.add('b');
    expect((await ask(viewers.call(signal))).provenance.fetchedAtMs).toBe(clock.now());
    leave();
    expect([await spend(viewers.call(signal)), await spend({ caller: 'c' })]).toEqual([0, 9]);
  });

  it("a request that waits for one caller's share goes out when another caller wants it too", async () => {
    const { spend, get, clock } = await open({ budget: { ...MINUTE, limit: 20 } });
    await spend({ caller: 'a' });
    await clock.advance(55_000);
    const waiting = get('/same', { caller: 'a' });
    await clock.advance(0);
    expect(await get('/same', { caller: 'b' })).toBe(await waiting);
  });

  it('two greedy callers get equal parts', async () => {
    const { ask } = await open();
    const served = { a: 0, b: 0 };
    for (let i = 0; i < 50; i++) {
      for (const caller of 'ab')
        await ask({ caller }).then(
          () => served[caller]++,
          () => {},
        );
    }
    expect(served).toEqual({ a: 40, b: 40 });
  });

  it('a caller who waits for its share holds up nobody else', async () => {
    const { spend, ask, clock } = await open({ budget: { ...MINUTE, limit: 20 } });
    await spend({ caller: 'a' });
    await clock.advance(55_000);
    const startMs = clock.now();
    const waiting = ask({ caller: 'a' });
    expect((await ask({ caller: 'b' })).provenance.fetchedAtMs).toBe(startMs);
    await clock.advance(5000);
    expect((await waiting).provenance.fetchedAtMs).toBe(startMs + 5000);
  });

  it('a caller gets a tenth of a monthly quota a day', async () => {
    const { spend, clock } = await open({ budget: { ...MINUTE, window: 'month' } });
    expect([await spend({ caller: 'a' }), await spend({ caller: 'b' })]).toEqual([10, 10]);
    await clock.advance(86_400_000);
    expect(await spend({ caller: 'a' })).toBe(10);
  });
});

it.each([
  [{}, 60_000, 20],
  [{ HOST: '::1' }, 60_000, 20],
  [{ HOST: '0.0.0.0', UPSTREAM_FAIR_SHARES: 'false' }, 60_000, 20],
  [{ HOST: '0.0.0.0' }, 2000, 20],
  [{ TRUSTED_PROXIES: '127.0.0.1' }, 60_000, 14],
  [{ UPSTREAM_FAIR_SHARES: 'true' }, 60_000, 14],
])('with %j and a window of %i ms, a lone caller gets %i of 20', async (env, window, expected) => {
  const { spend } = await open({ env, budget: { ...MINUTE, limit: 20, window } });
  expect(await spend({ caller: 'a' })).toBe(expected);
});
