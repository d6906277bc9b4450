import { boundedMap } from '../domain/bounded-map.ts';
import type { Clock } from '../domain/clock.ts';
import type { Allowance, Verdict } from './store.ts';
import { positionIn, type WindowPosition } from './window.ts';

/** Sliding-window counters in this process. `redis/scripts.ts` holds the same rules in Lua. */
export interface Tallies {
  take(allowance: Allowance, amount: number): Verdict;
  /** Counts the amount whether or not it fits. */
  add(allowance: Allowance, amount: number): void;
  used(allowance: Allowance): number;
}

interface Entry {
  untilMs: number;
  amount: number;
}

/** That of one window. A key seldom has more than one. */
interface Counter {
  readonly name: string;
  readonly entries: Entry[];
}

const MAX_KEYS = 100_000;

export function createTallies(clock: Clock): Tallies {
  // Kept apart, so that a flood of new callers cannot push out a vendor's budget or a key's monthly one.
  const fleeting = boundedMap<Counter[]>(MAX_KEYS);
  const lasting = boundedMap<Counter[]>(MAX_KEYS);

  function open(allowance: Allowance): { entries: Entry[]; position: WindowPosition; nowMs: number } {
    const { key, window, divided } = allowance;
    const nowMs = clock.now();
    const position = positionIn(allowance, nowMs);
    const counters = divided || window === 'month' ? lasting : fleeting;
    const own = counters.get(key) ?? [];
    let entries = own.find(({ name }) => name === position.name)?.entries;
    if (!entries) {
      entries = [];
      const running = own.filter((other) => (other.entries.at(-1)?.untilMs ?? 0) > nowMs);
      counters.set(key, [...running, { name: position.name, entries }]);
    }
    // Left as they are, entries from before the clock was set back would keep the counter full for that long.
    if (window !== 'month' && (entries.at(-1)?.untilMs ?? 0) > position.untilMs + window) {
      for (const entry of entries) entry.untilMs = Math.min(entry.untilMs, position.untilMs);
    }
    while (entries[0] && entries[0].untilMs <= nowMs) entries.shift();
    return { entries, position, nowMs };
  }

  return {
    take(allowance, amount) {
      const { entries, position, nowMs } = open(allowance);
      const left = allowance.limit - total(entries);
      if (amount > 0 && amount > left) {
        const freeAtMs = whenFreed(entries, amount - left) ?? position.untilMs;
        return { allowed: false, remaining: Math.max(0, left), retryAfterMs: freeAtMs - nowMs };
      }
      record(entries, position, amount);
      return { allowed: true, remaining: Math.max(0, Math.min(allowance.limit, left - amount)), retryAfterMs: 0 };
    },
    add(allowance, amount) {
      const { entries, position } = open(allowance);
      record(entries, position, amount);
    },
    used: (allowance) => total(open(allowance).entries),
  };
}

function total(entries: readonly Entry[]): number {
  return entries.reduce((sum, { amount }) => sum + amount, 0);
}

function whenFreed(entries: readonly Entry[], wanted: number): number | undefined {
  let freed = 0;
  for (const { untilMs, amount } of entries) {
    freed += amount;
    if (freed >= wanted) return untilMs;
  }
  return undefined;
}

function record(entries: Entry[], { untilMs, sliceMs }: WindowPosition, amount: number): void {
  const last = entries.at(-1);
  if (amount <= 0) {
    if (last) last.amount = Math.max(0, last.amount + amount);
  } else if (last && Math.floor(untilMs / sliceMs) <= Math.floor(last.untilMs / sliceMs)) {
    last.amount += amount;
    last.untilMs = Math.max(last.untilMs, untilMs);
  } else {
    entries.push({ untilMs, amount });
  }
}
