import { describe, expect, it } from 'vitest';
import { SCHEDULES_PER_KIND } from './dice.ts';
import { playSchedule, type Shape } from './stream-schedule.ts';
import { lineOf } from './true-series.ts';

const minutes = { interval: 'MINUTE_1', wanted: 'MINUTE_1', durationMs: 480_000, refreshMs: 8000 } as const;
const rolledUp = { ...minutes, wanted: 'MINUTE_3', durationMs: 600_000 } as const;
const seconds = { interval: 'SECOND_1', wanted: 'SECOND_1', durationMs: 25_000, refreshMs: 4000 } as const;

const SHAPES: Record<string, Shape> = {
  'a socket with a closed flag': { ...minutes, socket: 'flagged' },
  'a socket without one': { ...minutes, socket: 'unflagged' },
  'a polled source': { ...minutes, socket: 'none', refreshMs: 15_000, closeGraceMs: 45_000 },
  'a roll-up of a socket with a closed flag': { ...rolledUp, socket: 'flagged' },
  'a roll-up of a socket without one': { ...rolledUp, socket: 'unflagged' },
  'a roll-up of a polled source': { ...rolledUp, socket: 'none', refreshMs: 15_000 },
  'seconds with a closed flag': { ...seconds, socket: 'flagged' },
  'seconds without one': { ...seconds, socket: 'unflagged' },
};

describe('under seeded schedules of faults, each client builds the true series', () => {
  it.each(Object.entries(SHAPES))(
    'from %s',
    async (name, shape) => {
      const firstSeed = Object.keys(SHAPES).indexOf(name) * 1_000_000;
      const met = { corrections: 0, overflows: 0, resumes: 0, named: 0 };
      for (let seed = firstSeed; seed < firstSeed + SCHEDULES_PER_KIND; seed++) {
        const { corrects, outcomes, leftovers } = await playSchedule(seed, shape);
        const label = `seed ${seed}`;
        for (const { faults, built, queried, truth, closes, ...seen } of outcomes) {
          expect.soft(faults, label).toEqual([]);
          expect.soft(built.map(lineOf), label).toEqual(truth);
          expect
            .soft(
              built.filter(({ closed }) => !closed),
              label,
            )
            .toEqual([]);
          expect.soft(queried, label).toEqual(truth);
          // Across all resumes: each candle closed once, with its final values.
          if (!corrects) expect.soft([seen.corrections, closes.map(lineOf)], label).toEqual([0, truth]);
          met.corrections += seen.corrections;
          met.overflows += seen.overflows;
          met.named += seen.named;
          met.resumes += seen.resumes;
        }
        expect.soft(leftovers, label).toEqual({ timers: 0, watchers: 0, open: 0 });
      }
      if (process.env.CANDLE_SCHEDULES) console.info(name, met);
      expect(met.corrections).toBeGreaterThan(0);
      expect(met.resumes).toBeGreaterThan(SCHEDULES_PER_KIND / 2);
      if (shape.wanted === shape.interval) expect(met.overflows).toBeGreaterThan(0);
    },
    1200 * SCHEDULES_PER_KIND,
  );
});
