import { describe, expect, it } from 'vitest';
import { SCHEDULES_PER_KIND } from './dice.ts';
import { playQueries } from './history-schedule.ts';

describe('under seeded schedules of faults, each page is true or says what it lacks, and history heals', () => {
  it.each([
    ['MINUTE_1', 10_000_000],
    ['MINUTE_5', 11_000_000],
  ] as const)(
    'at %s',
    async (interval, firstSeed) => {
      const total = { pages: 0, errors: 0, named: 0, unnamedEdges: 0 };
      for (let seed = firstSeed; seed < firstSeed + SCHEDULES_PER_KIND; seed++) {
        const { faults, met, finals, truth } = await playQueries(seed, interval);
        expect.soft(faults, `seed ${seed}`).toEqual([]);
        expect.soft(finals, `seed ${seed}`).toEqual([truth, truth]);
        for (const name of Object.keys(total)) total[name] += met[name];
      }
      if (process.env.CANDLE_SCHEDULES) console.info(interval, total);
      expect(total.errors).toBeGreaterThan(0);
      expect(total.named).toBeGreaterThan(SCHEDULES_PER_KIND);
    },
    1200 * SCHEDULES_PER_KIND,
  );
});
