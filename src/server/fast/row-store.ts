import type { Candle } from '../../domain/candle.ts';

/** One row's JSON with a comma in front, as a stretch of a slab. */
export interface Row {
  readonly slab: Buffer;
  readonly start: number;
  readonly end: number;
  /** Where its cursors start. Their prefix names a list, and is written over, so that all ranges share a row. */
  readonly prefixAt: readonly number[];
}

/** The rows of one selection. */
export interface Rows {
  get(candle: Candle): Row | undefined;
  /** `text` is ASCII. */
  add(candle: Candle, text: string, cursorPrefix: string): Row;
}

const SLAB_BYTES = 64 * 1024;
const ROW_OVERHEAD_BYTES = 150;
const NOWHERE: readonly number[] = [];

/**
 * Gives the rows of each selection. Rows that are added in order lie side by side, so a page is a few large copies.
 * At `maxBytes` it starts afresh, which is a bound that costs a hit nothing.
 */
export function createRowStore(maxBytes: number): (shape: string) => Rows {
  let shapes = new Map<string, Rows>();
  let bytes = 0;
  let slab = Buffer.alloc(0);
  let used = 0;

  function store(text: string, cursorPrefix: string): Row {
    if (used + text.length > slab.length) [slab, used] = [Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, text.length)), 0];
    const start = used;
    used += slab.write(text, used, 'latin1');
    bytes += text.length + ROW_OVERHEAD_BYTES;
    return { slab, start, end: used, prefixAt: cursorPrefix ? valuesStartingWith(cursorPrefix, text) : NOWHERE };
  }

  function createRows(): Rows {
    const rows = new WeakMap<Candle, Row>();
    return {
      get: (candle) => rows.get(candle),
      add(candle, text, cursorPrefix) {
        const row = store(text, cursorPrefix);
        rows.set(candle, row);
        return row;
      },
    };
  }

  return (shape) => {
    if (bytes > maxBytes) [shapes, bytes] = [new Map(), 0];
    let rows = shapes.get(shape);
    if (!rows) {
      rows = createRows();
      shapes.set(shape, rows);
      bytes += shape.length + 1000;
    }
    return rows;
  };
}

/** A prefix is a digest of 54 bits, which no other value starts with. */
function valuesStartingWith(prefix: string, text: string): number[] {
  const found: number[] = [];
  for (let at = text.indexOf(prefix); at >= 0; at = text.indexOf(prefix, at + 1)) {
    if (text[at - 1] === '"' && text[at - 2] === ':') found.push(at);
  }
  return found;
}

export function sizeOf(rows: readonly Row[]): number {
  return rows.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Copies the rows to `target`, puts in the list's prefix, and gives the offset after them. */
export function copyRows(rows: readonly Row[], prefix: Uint8Array, target: Buffer, offset: number): number {
  let [run, runOffset] = [rows[0], offset];
  let index = 0;
  for (const row of rows) {
    const next = rows[++index];
    if (!run || (next?.slab === row.slab && next.start === row.end)) continue;
    runOffset += row.slab.copy(target, runOffset, run.start, row.end);
    run = next;
  }
  let rowOffset = offset;
  for (const { start, end, prefixAt } of rows) {
    for (const at of prefixAt) for (let i = 0; i < prefix.length; i++) target[rowOffset + at + i] = prefix[i] ?? 0;
    rowOffset += end - start;
  }
  return rowOffset;
}
