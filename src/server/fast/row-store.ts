import type { Candle } from '../../domain/candle.ts';
import { AsciiBuffer } from './ascii-buffer.ts';

/** The JSON of candles that were written together, each with a comma in front. */
interface Block {
  readonly candles: readonly Candle[];
  readonly bytes: Buffer;
  /** Where each row starts, and then where the last one ends. */
  readonly offsets: readonly number[];
  /** Where the cursors start, as many for each row. Their prefix names a list, and is written over in a page. */
  readonly cursors: readonly number[];
}

/** Successive rows of a block, up to but not including `to`. */
export interface Rows {
  readonly block: Block;
  readonly from: number;
  readonly to: number;
}

export type WriteRow = (candle: Candle, out: AsciiBuffer) => void;

/** A page's candles, and how to write those that are new. */
export interface RowRequest {
  /** Names the selection. */
  readonly shape: string;
  readonly candles: readonly Candle[];
  readonly cursorPrefix: string;
  readonly maxNew: number;
  readonly write: WriteRow;
}

/** Gives the rows from the candle at `start` on: as many as lie together, or else new ones. */
export type RowStore = (request: RowRequest, start: number) => Rows & { readonly isNew: boolean };

/** A block is found by its first and last candle, and by one in this many between them. */
const INDEX_STEP = 16;
const ROW_OVERHEAD_BYTES = 30;
const BLOCK_OVERHEAD_BYTES = 500;

type Index = WeakMap<Candle, { readonly block: Block; readonly row: number }>;

/** A page is a few large copies. At `maxBytes` the store starts afresh, which is a bound that costs a hit nothing. */
export function createRowStore(maxBytes: number): RowStore {
  let shapes = new Map<string, Index>();
  let usedBytes = 0;
  const out = new AsciiBuffer();

  function indexOf(shape: string): Index {
    if (usedBytes > maxBytes) [shapes, usedBytes] = [new Map(), 0];
    let index = shapes.get(shape);
    if (!index) {
      index = new WeakMap();
      shapes.set(shape, index);
      usedBytes += shape.length + BLOCK_OVERHEAD_BYTES;
    }
    return index;
  }

  function writeBlock(index: Index, candles: readonly Candle[], { cursorPrefix, write }: RowRequest): Block {
    // A prefix is a digest of 54 bits, which no other value starts with.
    out.start(cursorPrefix);
    const offsets = [0];
    for (const candle of candles) {
      out.add(',');
      write(candle, out);
      offsets.push(out.length);
    }
    const block = { candles, bytes: out.copy(), offsets, cursors: out.marks };
    candles.forEach((candle, row) => {
      if (row % INDEX_STEP === 0 || row === candles.length - 1) index.set(candle, { block, row });
    });
    usedBytes += out.length + candles.length * ROW_OVERHEAD_BYTES + BLOCK_OVERHEAD_BYTES;
    return block;
  }

  return (request, start) => {
    const { shape, candles, maxNew } = request;
    const index = indexOf(shape);
    let newTo = Math.min(candles.length, start + Math.max(maxNew, INDEX_STEP));
    for (let at = start; at < newTo; at++) {
      const candle = candles[at];
      const found = candle && index.get(candle);
      if (!found) continue;
      const { block, row } = found;
      const shift = row - at;
      let [from, to] = [at, at];
      while (from > start && from + shift > 0 && block.candles[from - 1 + shift] === candles[from - 1]) from--;
      if (from > start) newTo = from;
      else {
        while (to < candles.length && block.candles[to + shift] === candles[to]) to++;
        return { block, from: from + shift, to: to + shift, isNew: false };
      }
    }
    return { block: writeBlock(index, candles.slice(start, newTo), request), from: 0, to: newTo - start, isNew: true };
  };
}

export function sizeOf(all: readonly Rows[]): number {
  return all.reduce((sum, { block: { offsets }, from, to }) => sum + (offsets[to] ?? 0) - (offsets[from] ?? 0), 0);
}

/** Copies the rows to `target`, puts in the list's prefix, and gives the offset after them. */
export function copyRows(all: readonly Rows[], prefix: Buffer, target: Buffer, start: number): number {
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  let offset = start;
  for (const { block, from, to } of all) {
    const { candles, bytes, offsets, cursors } = block;
    const shift = offset - (offsets[from] ?? 0);
    offset += bytes.copy(target, offset, offsets[from], offsets[to]);
    const cursorsARow = cursors.length / candles.length;
    // Base64 comes in groups of four bytes.
    for (let at = 0; at < prefix.length; at += 4) {
      const word = prefix.readInt32LE(at);
      for (let i = from * cursorsARow; i < to * cursorsARow; i++)
        view.setInt32(shift + (cursors[i] ?? 0) + at, word, true);
    }
  }
  return offset;
}
