import { type Bar, flatAfter } from '../../domain/candle.ts';
import { contains } from '../../domain/ranges.ts';
import type { Reading } from './series-reader.ts';

export interface StreamBar extends Bar {
  /** It stands in for a bar that the source has taken back. */
  readonly filled?: boolean;
}

/**
 * Stand-ins for the bars that a revisable source's reading no longer has. Subscribers cannot be told to forget a candle,
 * so it becomes the flat one that `fillGaps` gives.
 */
export function findWithdrawn(held: readonly { bar: StreamBar; atMs: number }[], reading: Reading): StreamBar[] {
  const listed = new Set(reading.bars.map(({ openTimeMs }) => openTimeMs));
  const known = { fromMs: reading.knownFromMs, toMs: reading.knownToMs };
  const standIns: StreamBar[] = [];
  let previous: Bar | undefined;
  for (const { bar, atMs } of held.toSorted((a, b) => a.bar.openTimeMs - b.bar.openTimeMs)) {
    const { openTimeMs } = bar;
    const isGone = !bar.filled && !listed.has(openTimeMs) && contains(known, openTimeMs) && reading.asOfMs >= atMs;
    if (isGone) standIns.push({ ...flatAfter(previous ?? { ...bar, close: bar.open }, openTimeMs), filled: true });
    else previous = bar;
  }
  return standIns;
}
