import type { Clock } from '../../../src/domain/clock.ts';
import { testRuntime } from '../../support/runtime.ts';
import type { Dice } from './dice.ts';

const MAX_SKEW_MS = 600_000;

/** A replica's machine, whose clock is right, or up to ten minutes off the true time, and can be set. */
export function simulatedMachine(trueClock: Clock, { below, chance }: Dice, env: Record<string, string> = {}) {
  const anySkewMs = () => (chance(0.3) ? 0 : below(2 * MAX_SKEW_MS + 1) - MAX_SKEW_MS);
  let skewMs = anySkewMs();
  const clock: Clock = {
    now: () => trueClock.now() + skewMs,
    after: trueClock.after,
    // Without a steady clock, a step forward cannot be told from time passing.
    ...(chance(0.5) && { steadyNow: trueClock.now }),
  };
  return {
    runtime: testRuntime({ clock, env }),
    jump() {
      skewMs = anySkewMs();
    },
  };
}
