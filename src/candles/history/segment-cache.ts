import { countLeading, uncovered } from '../../domain/ranges.ts';
import { clip, overlapping, type Segment } from './segment.ts';

/** What a segment costs beside its candles, in candles. It keeps ranges that are known to be empty within the bound. */
const SEGMENT_WEIGHT = 4;
/** A live series settles one candle at a time. Neighbours are joined up to this size, which is the unit of eviction. */
const JOINED_CANDLES = 1000;

export interface SegmentCache {
  /** Whole segments, expired or not, oldest first. */
  read(key: string, range: Pick<Segment, 'fromMs' | 'toMs'>): Segment[];
  newest(key: string): Segment | undefined;
  /** Takes the place of what it overlaps, except of what is settled or was fetched later. */
  add(key: string, segment: Segment): void;
  /** Swaps a segment that `read` has just given for one with the same range. */
  replace(key: string, held: Segment, segment: Segment): void;
}

export function createSegmentCache(maxCandles: number): SegmentCache {
  const shelves = new Map<string, Segment[]>();
  /** The key of each segment, least recently used first. */
  const keys = new Map<Segment, string>();
  let weight = 0;

  function insert(key: string, segment: Segment): void {
    const shelf = shelves.get(key) ?? [];
    shelves.set(key, shelf);
    shelf.splice(positionOf(shelf, segment), 0, segment);
    keys.set(segment, key);
    weight += segment.candles.length + SEGMENT_WEIGHT;
  }

  function remove(key: string, segment: Segment): void {
    const shelf = shelves.get(key) ?? [];
    shelf.splice(positionOf(shelf, segment), 1);
    if (shelf.length === 0) shelves.delete(key);
    keys.delete(segment);
    weight -= segment.candles.length + SEGMENT_WEIGHT;
  }

  function insertJoined(key: string, segment: Segment): void {
    const shelf = shelves.get(key) ?? [];
    const previous = shelf[positionOf(shelf, segment) - 1];
    const joined = previous && join(previous, segment);
    if (joined) remove(key, previous);
    insert(key, joined ?? segment);
  }

  function evict(): void {
    if (weight <= maxCandles) return;
    for (const [segment, key] of keys) {
      remove(key, segment);
      if (weight <= maxCandles) return;
    }
  }

  return {
    read(key, range) {
      const found = overlapping(shelves.get(key) ?? [], range);
      for (const segment of found) {
        keys.delete(segment);
        keys.set(segment, key);
      }
      return found;
    },

    newest: (key) => shelves.get(key)?.at(-1),

    add(key, segment) {
      const held = overlapping(shelves.get(key) ?? [], segment);
      const kept = held.filter((other) => outranks(other, segment));
      for (const other of held.filter((candidate) => !kept.includes(candidate))) {
        remove(key, other);
        for (const rest of without(other, [segment])) insert(key, rest);
      }
      for (const part of without(segment, kept)) insertJoined(key, part);
      evict();
    },

    replace(key, held, segment) {
      remove(key, held);
      insert(key, segment);
      evict();
    },
  };
}

function positionOf(shelf: readonly Segment[], segment: Segment): number {
  return countLeading(shelf, (other) => other.fromMs < segment.fromMs);
}

function without(segment: Segment, others: readonly Segment[]): Segment[] {
  return uncovered(segment, others).flatMap((range) => clip([segment], range));
}

function outranks(held: Segment, incoming: Segment): boolean {
  if (held.phase === 'settled' || incoming.phase === 'settled') return held.phase === 'settled';
  return fetchedAtMs(held) > fetchedAtMs(incoming);
}

function fetchedAtMs({ provenance }: Segment): number {
  return provenance?.fetchedAtMs ?? 0;
}

function join(earlier: Segment, later: Segment): Segment | undefined {
  const [mine, theirs] = [earlier.candles[0], later.candles[0]];
  const fits =
    earlier.toMs === later.fromMs &&
    [earlier, later].every(({ phase, warnings }) => phase === 'settled' && warnings.length === 0) &&
    earlier.candles.length + later.candles.length <= JOINED_CANDLES &&
    (!mine || !theirs || mine.market === theirs.market);
  if (!fits) return undefined;
  const { provenance } = fetchedAtMs(earlier) <= fetchedAtMs(later) ? earlier : later;
  return { ...earlier, toMs: later.toMs, candles: earlier.candles.concat(later.candles), provenance };
}
