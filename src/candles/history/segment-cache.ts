import type { Candle } from '../../domain/candle.ts';
import { countLeading, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { pack } from './candle-rows.ts';
import { clip, isFinal, overlapping, rangeWarningsOf, type Segment } from './segment.ts';

/** What a segment costs beside its candles, in candles. It keeps ranges that are known to be empty within the bound. */
const SEGMENT_WEIGHT = 4;
/** A live series settles one candle at a time. Neighbours are joined up to this size, which is the unit of eviction. */
const JOINED_CANDLES = 1000;

/** Objects cost about 300 bytes a candle, and the garbage collector wants several times that in headroom. */
const UNPACKED_CANDLES = 100_000;

export interface SegmentCache {
  /** Whole segments, expired or not, oldest first. */
  read(key: string, range: Pick<Segment, 'fromMs' | 'toMs'>): Segment[];
  newest(key: string): Segment | undefined;
  /** Takes the place of what it overlaps, except of what is settled or was fetched later. */
  add(key: string, segment: Segment): void;
  /** Swaps a segment that `read` has just given for one with the same range. */
  replace(key: string, held: Segment, segment: Segment): void;
}

interface Entry extends TimeRange {
  readonly key: string;
  readonly weight: number;
  /** Without its candles while they are packed. */
  segment: Segment;
  unpack?: () => Candle[];
}

/** Beyond `maxUnpacked`, the candles read longest ago are packed, and unpacked when they are read again. */
export function createSegmentCache(maxCandles: number, maxUnpacked = UNPACKED_CANDLES): SegmentCache {
  const entriesByKey = new Map<string, Entry[]>();
  const all = createRecency(maxCandles);
  const unpacked = createRecency(maxUnpacked);

  function insert(key: string, segment: Segment): void {
    const { fromMs, toMs } = segment;
    const entry: Entry = { key, fromMs, toMs, segment, weight: sizeOf(segment) + SEGMENT_WEIGHT };
    const entries = entriesByKey.get(key) ?? [];
    entriesByKey.set(key, entries);
    entries.splice(positionOf(entries, entry), 0, entry);
    use(entry);
  }

  function remove(key: string, range: TimeRange): void {
    const entries = entriesByKey.get(key) ?? [];
    for (const entry of entries.splice(positionOf(entries, range), 1)) {
      all.forget(entry);
      unpacked.forget(entry);
    }
    if (entries.length === 0) entriesByKey.delete(key);
  }

  function use(entry: Entry): Segment {
    if (entry.unpack) entry.segment = { ...entry.segment, candles: entry.unpack() };
    entry.unpack = undefined;
    all.touch(entry);
    unpacked.touch(entry);
    return entry.segment;
  }

  function insertJoined(key: string, segment: Segment): void {
    const entries = entriesByKey.get(key) ?? [];
    const previous = entries[positionOf(entries, segment) - 1];
    const joined = previous?.toMs === segment.fromMs && !previous.unpack ? join(previous.segment, segment) : undefined;
    if (previous && joined) remove(key, previous);
    insert(key, joined ?? segment);
  }

  function trim(): void {
    for (let entry = all.takeExcess(); entry; entry = all.takeExcess()) remove(entry.key, entry);
    for (let entry = unpacked.takeExcess(); entry; entry = unpacked.takeExcess()) {
      if (isFinal(entry.segment)) entry.unpack = pack(entry.segment.candles);
      if (entry.unpack) entry.segment = { ...entry.segment, candles: [] };
    }
  }

  function read(entries: readonly Entry[]): Segment[] {
    const segments = entries.map(use);
    trim();
    return segments;
  }

  return {
    read: (key, range) => read(overlapping(entriesByKey.get(key) ?? [], range)),

    newest: (key) => read(entriesByKey.get(key)?.slice(-1) ?? [])[0],

    add(key, segment) {
      const held = overlapping(entriesByKey.get(key) ?? [], segment).map(use);
      const kept = held.filter((other) => outranks(other, segment));
      for (const other of held.filter((candidate) => !kept.includes(candidate))) {
        remove(key, other);
        for (const rest of without(other, [segment])) insert(key, rest);
      }
      for (const part of without(segment, kept)) insertJoined(key, part);
      trim();
    },

    replace(key, held, segment) {
      remove(key, held);
      insert(key, segment);
      trim();
    },
  };
}

interface Recency {
  touch(entry: Entry): void;
  forget(entry: Entry): void;
  /** While the weight is over the bound: the entry used longest ago, which it forgets. */
  takeExcess(): Entry | undefined;
}

function createRecency(maxWeight: number): Recency {
  const entries = new Set<Entry>();
  let weight = 0;

  function forget(entry: Entry): void {
    if (entries.delete(entry)) weight -= entry.weight;
  }

  return {
    forget,
    touch(entry) {
      forget(entry);
      entries.add(entry);
      weight += entry.weight;
    },
    takeExcess() {
      const oldest = weight > maxWeight ? entries.values().next().value : undefined;
      if (oldest) forget(oldest);
      return oldest;
    },
  };
}

function sizeOf(segment: Segment): number {
  return segment.candles.length + rangeWarningsOf([segment]).length;
}

function positionOf(entries: readonly TimeRange[], { fromMs }: TimeRange): number {
  return countLeading(entries, (other) => other.fromMs < fromMs);
}

function without(segment: Segment, others: readonly Segment[]): Segment[] {
  return uncovered(segment, others).flatMap((range) => clip([segment], range));
}

function outranks(held: Segment, incoming: Segment): boolean {
  if (held.phase === 'settled' || incoming.phase === 'settled') return held.phase === 'settled';
  // Either clock may have been set back, so both must agree.
  return fetchedAtMs(held) > fetchedAtMs(incoming) && (held.asOfMs ?? 0) > (incoming.asOfMs ?? 0);
}

function fetchedAtMs({ provenance }: Segment): number {
  return provenance?.fetchedAtMs ?? 0;
}

function join(earlier: Segment, later: Segment): Segment | undefined {
  const [mine, theirs] = [earlier.candles[0], later.candles[0]];
  const fits =
    [earlier, later].every(({ phase, warnings }) => phase === 'settled' && warnings.length === 0) &&
    !earlier.inherited === !later.inherited &&
    sizeOf(earlier) + sizeOf(later) <= JOINED_CANDLES &&
    (!mine || !theirs || mine.market === theirs.market);
  if (!fits) return undefined;
  const { provenance } = fetchedAtMs(earlier) <= fetchedAtMs(later) ? earlier : later;
  const rangeWarnings = rangeWarningsOf([earlier, later]);
  return { ...earlier, toMs: later.toMs, candles: earlier.candles.concat(later.candles), provenance, rangeWarnings };
}
