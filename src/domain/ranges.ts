import { ceilToGrid, closeTimeOf, floorToGrid, type Grid } from './grid.ts';
import type { TimeRange } from './time.ts';

export function isEmpty(range: TimeRange): boolean {
  return range.fromMs >= range.toMs;
}

/** May be empty. */
export function intersect(a: TimeRange, b: TimeRange): TimeRange {
  return { fromMs: Math.max(a.fromMs, b.fromMs), toMs: Math.min(a.toMs, b.toMs) };
}

export function overlaps(a: TimeRange, b: TimeRange): boolean {
  return Math.max(a.fromMs, b.fromMs) < Math.min(a.toMs, b.toMs);
}

export function contains(range: TimeRange, timeMs: number): boolean {
  return timeMs >= range.fromMs && timeMs < range.toMs;
}

export function byStart(a: TimeRange, b: TimeRange): number {
  return a.fromMs - b.fromMs;
}

/** The parts of `range` that none of `others` covers, in order. */
export function uncovered(range: TimeRange, others: readonly TimeRange[]): TimeRange[] {
  const parts: TimeRange[] = [];
  let fromMs = range.fromMs;
  for (const other of others.filter((candidate) => overlaps(candidate, range)).sort(byStart)) {
    if (other.fromMs > fromMs) parts.push({ fromMs, toMs: other.fromMs });
    fromMs = Math.max(fromMs, other.toMs);
  }
  if (fromMs < range.toMs) parts.push({ fromMs, toMs: range.toMs });
  return parts;
}

/** The same instants as ranges that are in order and do not touch. */
export function union(ranges: readonly TimeRange[]): TimeRange[] {
  const parts: TimeRange[] = [];
  for (const { fromMs, toMs } of ranges.filter((range) => !isEmpty(range)).sort(byStart)) {
    const last = parts.at(-1);
    if (last && fromMs <= last.toMs) parts[parts.length - 1] = { fromMs: last.fromMs, toMs: Math.max(last.toMs, toMs) };
    else parts.push({ fromMs, toMs });
  }
  return parts;
}

/** The stretches of a range on the grid in which none of these rows opens. They come oldest first. */
export function gapsBetween(grid: Grid, range: TimeRange, rows: readonly { openTimeMs: number }[]): TimeRange[] {
  const gaps: TimeRange[] = [];
  let { fromMs } = range;
  for (const { openTimeMs } of rows) {
    if (!contains(range, openTimeMs)) continue;
    if (openTimeMs > fromMs) gaps.push({ fromMs, toMs: openTimeMs });
    fromMs = closeTimeOf(grid, openTimeMs);
  }
  if (fromMs < range.toMs) gaps.push({ fromMs, toMs: range.toMs });
  return gaps;
}

/** From the start of the first to the end of the last of ranges that are in order. Undefined if there are none. */
export function hull(ranges: readonly TimeRange[]): TimeRange | undefined {
  const [first, last] = [ranges[0], ranges.at(-1)];
  return first && last && { fromMs: first.fromMs, toMs: last.toMs };
}

/** The periods that open inside the range. */
export function periodsOpeningIn(grid: Grid, range: TimeRange): TimeRange {
  return { fromMs: ceilToGrid(grid, range.fromMs), toMs: ceilToGrid(grid, range.toMs) };
}

export function periodAt(grid: Grid, timeMs: number): TimeRange {
  return { fromMs: floorToGrid(grid, timeMs), toMs: closeTimeOf(grid, timeMs) };
}

/** The periods that share any instant with the range. */
export function periodsTouching(grid: Grid, range: TimeRange): TimeRange {
  return { fromMs: floorToGrid(grid, range.fromMs), toMs: ceilToGrid(grid, range.toMs) };
}

/**
 * Covers ordered ranges on the grid with windows of at most `pageSize` periods. Two ranges share a window when at most
 * `bridge` periods lie between them.
 */
export function splitIntoWindows(grid: Grid, ranges: readonly TimeRange[], pageSize: number, bridge = 0): TimeRange[] {
  const windows: { from: number; to: number }[] = [];
  for (const range of ranges) {
    const end = grid.indexOf(range.toMs);
    let next = grid.indexOf(range.fromMs);
    while (next < end) {
      let window = windows.at(-1);
      if (!window || next - window.to > bridge || next >= window.from + pageSize) {
        window = { from: next, to: next };
        windows.push(window);
      }
      window.to = Math.min(end, window.from + pageSize);
      next = window.to;
    }
  }
  return windows.map(({ from, to }) => ({ fromMs: grid.openOf(from), toMs: grid.openOf(to) }));
}

/** Binary search: how many leading items pass a test that holds for some prefix of them and for no other. */
export function countLeading<T>(items: readonly T[], test: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const item = items[middle];
    if (item !== undefined && test(item)) low = middle + 1;
    else high = middle;
  }
  return low;
}
