import type { Allowance } from './store.ts';

/** Takes that lie within this fraction of a window are kept as one entry, which bounds a counter's size. */
const SLICES = 20;

export interface WindowPosition {
  /** Tells apart the counters of one key: the span in milliseconds, or the month as `2026-03`. */
  readonly name: string;
  /** When an amount taken now stops counting. */
  readonly untilMs: number;
  /** Amounts whose `untilMs` falls in the same slice of this length expire together, with the latest of them. */
  readonly sliceMs: number;
}

export function positionIn({ window, untilMs }: Pick<Allowance, 'window' | 'untilMs'>, nowMs: number): WindowPosition {
  if (window !== 'month') {
    return { name: String(window), untilMs: untilMs ?? nowMs + window, sliceMs: Math.ceil(window / SLICES) };
  }
  const now = new Date(nowMs);
  const [year, month] = [now.getUTCFullYear(), now.getUTCMonth() + 1];
  return { name: `${year}-${String(month).padStart(2, '0')}`, untilMs: Date.UTC(year, month), sliceMs: 1 };
}
