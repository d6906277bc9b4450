import { GRIDS, type Grid, type Interval } from '../../../../domain/grid.ts';

/** An exchange's names for intervals. A grid stands for one that is not on ours. */
export function gridsByName(names: Readonly<Record<string, Interval | Grid>>): ReadonlyMap<string, Grid> {
  return new Map(Object.entries(names).map(([name, grid]) => [name, typeof grid === 'string' ? GRIDS[grid] : grid]));
}

/** The named parameters as whole numbers, each undefined if absent. Null if one of them is anything else. */
export function wholeNumbers(query: URLSearchParams, ...names: string[]): (number | undefined)[] | null {
  const texts = names.map((name) => query.get(name));
  if (texts.some((text) => text !== null && !/^\d{1,15}$/.test(text))) return null;
  return texts.map((text) => (text === null ? undefined : Number(text)));
}

/** Turns an inclusive upper bound, or an exclusive lower one, into the other kind. */
export function justAfter(timeMs: number | undefined): number | undefined {
  return timeMs === undefined ? undefined : timeMs + 1;
}
