import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { openStore } from './replica.ts';

function countersSuite(findUrl: () => Promise<string | undefined>) {
  async function open(start?: string) {
    const clock = frozenClock(start);
    return { clock, ...(await openStore(await findUrl(), { clock })).counters };
  }

  it('take all or nothing, look, give back, and say when an amount will fit', async () => {
    const { clock, take } = await open();
    const allowance = { key: 'a', limit: 10, window: 60_000 };
    expect(await take(allowance, 4)).toEqual({ allowed: true, remaining: 6, retryAfterMs: 0 });
    clock.jump(20_000);
    await take(allowance, 5);
    expect(await take(allowance, 2)).toEqual({ allowed: false, remaining: 1, retryAfterMs: 40_000 });
    expect(await take(allowance, 6)).toMatchObject({ retryAfterMs: 60_000 });
    expect(await take(allowance, -2)).toMatchObject({ remaining: 3 });
    clock.jump(40_000);
    expect(await take(allowance, 0)).toMatchObject({ remaining: 7 });
    expect(await take({ ...allowance, key: 'b' }, 0)).toMatchObject({ remaining: 10 });
  });

  it('start a month afresh on the first, UTC', async () => {
    const { clock, take } = await open('2026-12-31T23:00:00Z');
    const allowance = { key: 'a', limit: 50_000_000_000, window: 'month' as const };
    await take(allowance, 49_999_999_999);
    expect(await take(allowance, 2)).toEqual({ allowed: false, remaining: 1, retryAfterMs: 3_600_000 });
    clock.jump(3_600_000);
    expect(await take(allowance, 2)).toMatchObject({ allowed: true, remaining: 49_999_999_998 });
  });

  it('never let more than the limit into any span, and refuse only when it is all but reached', async () => {
    const { clock, take } = await open();
    const steps = fc.array(fc.tuple(fc.nat(30_000), fc.integer({ min: 1, max: 6 })), { minLength: 30, maxLength: 40 });
    let run = 0;
    const property = fc.asyncProperty(steps, async (takes) => {
      const allowance = { key: `run ${run++}`, limit: 10, window: 60_000 };
      const granted = [];
      const within = (spanMs) => granted.reduce((sum, [at, n]) => sum + (clock.now() - at < spanMs ? n : 0), 0);
      for (const [waitMs, amount] of takes) {
        clock.jump(waitMs);
        if ((await take(allowance, amount)).allowed) granted.push([clock.now(), amount]);
        else expect(within(63_000) + amount).toBeGreaterThan(10);
        expect(within(60_000)).toBeLessThanOrEqual(10);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 25 });
  });
}

describe('counters in memory', () => {
  countersSuite(async () => undefined);

  it("forget the oldest of very many callers, but not a vendor's budget or a monthly one", async () => {
    const { take } = (await openStore(undefined, { clock: frozenClock() })).counters;
    const caller = { key: 'first', limit: 1, window: 60_000 };
    const allowances = [caller, { ...caller, key: 'vendor', divided: true }, { ...caller, window: 'month' as const }];
    for (const allowance of allowances) await take(allowance, 1);
    for (let i = 0; i < 100_000; i++) await take({ ...caller, key: `${i}` }, 1);
    const verdicts = await Promise.all(allowances.map((allowance) => take(allowance, 1)));
    expect(verdicts.map(({ allowed }) => allowed)).toEqual([true, false, false]);
  });
});

describeWithRedis('counters in Redis', () => countersSuite(async () => (await startRedis()).url));
