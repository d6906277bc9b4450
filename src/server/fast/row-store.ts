import type { Candle } from '../../domain/candle.ts';

/** One row's JSON with a comma in front, as a stretch of a slab. */
export interface Row {
  readonly slab: Buffer;
  readonly start: number;
  readonly end: number;
  /** Where in the row the prefix of a cursor goes. */
  readonly holes: readonly number[];
}

/** The rows of one selection. */
export interface Rows {
  get(candle: Candle): Row | undefined;
  /** `parts` are joined with `holeBytes` of room between them. */
  add(candle: Candle, parts: readonly string[], holeBytes: number): Row;
}

const SLAB_BYTES = 64 * 1024;
const ROW_OVERHEAD_BYTES = 150;

/**
 * Gives the rows of each selection. Rows that are added in order lie side by side, so a page is a few large copies.
 * At `maxBytes` it starts afresh, which is a bound that costs a hit nothing.
 */
export function createRowStore(maxBytes: number): (shape: string) => Rows {
  let shapes = new Map<string, Rows>();
  let bytes = 0;
  let slab = Buffer.alloc(0);
  let used = 0;

  function store(parts: readonly string[], holeBytes: number): Row {
    const size = Buffer.byteLength(parts.join('')) + holeBytes * (parts.length - 1);
    if (used + size > slab.length) [slab, used] = [Buffer.alloc(Math.max(SLAB_BYTES, size)), 0];
    const start = used;
    const holes = parts.slice(0, -1).map((part) => {
      used += slab.write(part, used) + holeBytes;
      return used - holeBytes - start;
    });
    used += slab.write(parts.at(-1) ?? '', used);
    bytes += size + ROW_OVERHEAD_BYTES;
    return { slab, start, end: used, holes };
  }

  function createRows(): Rows {
    const rows = new WeakMap<Candle, Row>();
    return {
      get: (candle) => rows.get(candle),
      add(candle, parts, holeBytes) {
        const row = store(parts, holeBytes);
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

export function sizeOf(rows: readonly Row[]): number {
  return rows.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Copies the rows to `target`, fills their holes, and gives the offset after them. */
export function copyRows(rows: readonly Row[], prefix: Uint8Array, target: Buffer, offset: number): number {
  let [run, runOffset] = [rows[0], offset];
  for (const [i, row] of rows.entries()) {
    const next = rows[i + 1];
    if (!run || (next?.slab === row.slab && next.start === row.end)) continue;
    runOffset += row.slab.copy(target, runOffset, run.start, row.end);
    run = next;
  }
  let rowOffset = offset;
  for (const { start, end, holes } of rows) {
    for (const hole of holes) target.set(prefix, rowOffset + hole);
    rowOffset += end - start;
  }
  return rowOffset;
}
