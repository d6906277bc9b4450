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
  /** Takes one ASCII text for each candle. */
  add(candles: readonly Candle[], texts: readonly string[], cursorPrefix: string): Row[];
}

const SLAB_BYTES = 256 * 1024;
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

  /** All at once, since each call into Node costs as much as a field. */
  function store(texts: readonly string[], cursorPrefix: string): Row[] {
    const text = texts.join('');
    if (used + text.length > slab.length) [slab, used] = [Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, text.length)), 0];
    const base = used;
    slab.write(text, base, 'latin1');
    bytes += text.length + texts.length * ROW_OVERHEAD_BYTES;
    // A prefix is a digest of 54 bits, which no other value starts with.
    let found = cursorPrefix ? text.indexOf(cursorPrefix) : -1;
    return texts.map(({ length }) => {
      const start = used;
      used += length;
      let prefixAt = NOWHERE;
      for (; found >= 0 && base + found < used; found = text.indexOf(cursorPrefix, found + 1)) {
        if (text[found - 1] === '"' && text[found - 2] === ':') prefixAt = [...prefixAt, base + found - start];
      }
      return { slab, start, end: used, prefixAt };
    });
  }

  function createRows(): Rows {
    const known = new WeakMap<Candle, Row>();
    return {
      get: (candle) => known.get(candle),
      add(candles, texts, cursorPrefix) {
        const rows = store(texts, cursorPrefix);
        for (const [i, row] of rows.entries()) if (candles[i]) known.set(candles[i], row);
        return rows;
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

export function sizeOf(rows: readonly Row[]): number {
  return rows.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Copies the rows to `target`, puts in the list's prefix, and gives the offset after them. */
export function copyRows(rows: readonly Row[], prefix: Buffer, target: Buffer, offset: number): number {
  let run: Row | undefined;
  let [runEnd, runOffset] = [0, offset];
  for (const row of rows) {
    if (run?.slab !== row.slab || row.start !== runEnd) {
      runOffset += run?.slab.copy(target, runOffset, run.start, runEnd) ?? 0;
      run = row;
    }
    runEnd = row.end;
  }
  const end = runOffset + (run?.slab.copy(target, runOffset, run.start, runEnd) ?? 0);

  // Base64 comes in groups of four bytes.
  const words = Int32Array.from({ length: prefix.length / 4 }, (_, i) => prefix.readInt32LE(4 * i));
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  let rowOffset = offset;
  for (const row of rows) {
    for (const at of row.prefixAt) {
      for (let i = 0; i < words.length; i++) view.setInt32(rowOffset + at + 4 * i, words[i] ?? 0, true);
    }
    rowOffset += row.end - row.start;
  }
  return end;
}
