import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { storedRangeWarning } from '../range-warnings.ts';
import { Row, RowV1 } from './candle-rows.ts';

/** Part of every key. A change of the format or the block size needs a new one. Blocks of `v1` are only read. */
export type BlockFormat = 'v1' | 'v2';

export const BLOCK_PERIODS = 500;
const DIGEST_LENGTH = 16;

const range = { fromMs: z.int(), toMs: z.int() };

const Part = z.object({
  ...range,
  fetchedAtMs: z.number(),
  rows: z.array(Row),
  /** The vendor's times of the first and the latest reply, while the gaps await confirmation. */
  unconfirmed: z.tuple([z.number(), z.number()]).optional(),
  rowless: z.enum(['unchecked', 'faulty']).optional(),
  warnings: z.array(storedRangeWarning).optional(),
});
export type BlockPart = z.infer<typeof Part>;

/** Version 1 took every gap on the word of one reply. */
const PartV1 = z
  .object({ ...range, fetchedAtMs: z.number(), rows: z.array(RowV1) })
  .transform((part): BlockPart => ({ ...part, unconfirmed: [part.fetchedAtMs, part.fetchedAtMs] }));

const BLOCKS: Readonly<Record<BlockFormat, z.ZodType<BlockPart[]>>> = { v1: z.array(PartV1), v2: z.array(Part) };

/** `name` is that of a series at one interval. The block's number completes it to a key. */
export function blockPrefix(format: BlockFormat, simulated: boolean, name: string): string {
  return `candles:${format}:${simulated ? 'simulated' : 'real'}:${name}:`;
}

/** Those of all blocks that a series can have. */
export function blockPrefixes({ source, id, intervals }: CandleSeries, simulated: boolean): string[] {
  const names = intervals.map((interval) => `${source}:${interval}:${id}`);
  return names.flatMap((name) => [blockPrefix('v1', simulated, name), blockPrefix('v2', simulated, name)]);
}

export function encodeBlock(key: string, parts: readonly BlockPart[]): string {
  const body = JSON.stringify(parts);
  return digest(key, body) + body;
}

/** Undefined if it is damaged. */
export function decodeBlock(format: BlockFormat, key: string, value: string): BlockPart[] | undefined {
  const body = value.slice(DIGEST_LENGTH);
  if (!value.startsWith(digest(key, body))) return undefined;
  try {
    return BLOCKS[format].parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

/** A changed digit is still a valid price, so only a checksum can tell. The key in it exposes a misplaced block. */
function digest(key: string, body: string): string {
  return createHash('sha256').update(key).update(body).digest('base64url').slice(0, DIGEST_LENGTH);
}
