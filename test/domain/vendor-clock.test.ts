import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createVendorClocks } from '../../src/domain/vendor-clock.ts';

const START_MS = Date.UTC(2026, 2, 10, 12);

/** True time, and two clocks that can be set apart from it. */
function scene({ steady = true } = {}) {
  const time = { trueMs: START_MS, ourErrorMs: 0, theirErrorMs: 0 };
  const now = () => time.trueMs + time.ourErrorMs;
  const clock = createVendorClocks({ now, after: () => () => {}, ...(steady && { steadyNow: () => time.trueMs }) }).of(
    'OKX',
  );
  const theirs = () => time.trueMs + time.theirErrorMs;
  /** One request with a `Date` header. Gives the time that the clock puts on its departure. */
  function ask(outMs = 0, backMs = 0) {
    const end = clock.timeRequest();
    time.trueMs += outMs;
    const timeMs = Math.floor(theirs() / 1000) * 1000;
    time.trueMs += backMs;
    return end({ timeMs, grainMs: 1000 });
  }
  return { time, clock, theirs, ask };
}

const request = fc.record({ waitMs: fc.nat(90_000), outMs: fc.nat(3000), backMs: fc.nat(3000) });
const tenMinutes = fc.integer({ min: -600_000, max: 600_000 });

describe("a vendor's clock", () => {
  it('is exactly ours while they agree, however slow the replies are', () => {
    fc.assert(
      fc.property(fc.array(request), (requests) => {
        const { time, clock, ask } = scene();
        for (const { waitMs, outMs, backMs } of requests) {
          time.trueMs += waitMs;
          const sentAtMs = time.trueMs;
          expect([ask(outMs, backMs), clock.offsetMs()]).toEqual([sentAtMs, 0]);
        }
      }),
      { seed: 1 },
    );
  });

  it('lies within its bounds at any offset, also between replies when our own clock is set', () => {
    const steps = fc.array(fc.tuple(request, fc.option(fc.constantFrom(-600_000, -5000, 5000, 600_000))));
    fc.assert(
      fc.property(tenMinutes, steps, (offsetMs, requests) => {
        const { time, clock, theirs, ask } = scene();
        time.theirErrorMs = offsetMs;
        for (const [{ waitMs, outMs, backMs }, stepMs] of requests) {
          ask(outMs, backMs);
          time.trueMs += waitMs;
          time.ourErrorMs += stepMs ?? 0;
          expect(clock.bounds().earliestMs).toBeLessThanOrEqual(theirs());
          expect(clock.bounds().latestMs).toBeGreaterThanOrEqual(theirs());
          expect(Math.abs(clock.now() - theirs())).toBeLessThanOrEqual(clock.measured().uncertaintyMs);
        }
      }),
      { seed: 2 },
    );
  });

  it('gets finer than the second that a header shows', () => {
    const { time, clock, ask } = scene();
    expect(clock.measured()).toBeUndefined();
    time.theirErrorMs = -90_250;
    for (let i = 0; i < 30; i++) ask(20, 17);
    expect(clock.offsetMs()).toBeLessThanOrEqual(-90_250);
    expect(clock.offsetMs()).toBeGreaterThan(-90_350);
  });

  it.each([-600_000, 600_000])('follows a jump of %i ms with the first reply, and dates that reply by it', (jumpMs) => {
    const { time, clock, ask } = scene();
    ask();
    time.theirErrorMs = jumpMs;
    expect([ask(), clock.offsetMs()]).toEqual([START_MS + jumpMs, jumpMs]);
  });

  it('does not go back with our clock, even without a steady one', () => {
    const { time, clock, ask } = scene({ steady: false });
    ask();
    time.ourErrorMs = -300_000;
    expect(clock.now()).toBe(START_MS);
  });

  it('is moved forward by the time in a push, but not back by a late one', () => {
    const { clock, ask } = scene();
    ask();
    clock.reached(START_MS - 60_000);
    expect(clock.offsetMs()).toBe(0);
    clock.reached(START_MS + 60_000);
    expect(clock.offsetMs()).toBe(60_000);
  });
});
