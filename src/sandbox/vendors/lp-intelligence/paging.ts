import { z } from 'zod';
import { parseChain } from '../../../domain/chains.ts';
import { decodeOpaque, encodeOpaque } from '../../../domain/opaque.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorContext } from '../../vendor.ts';
import { fromJson } from '../../wire.ts';
import { timeText } from './items.ts';

const CURSOR_LIFETIME_MS = 10 * MINUTE_MS;
const BLOCK_MS = 12 * SECOND_MS;

/** The two numbers by which a list runs from high to low. */
export type SortKey = readonly [number, number];

const Cursor = z.object({ request: z.string(), expiresAtMs: z.number(), sortKey: z.tuple([z.number(), z.number()]) });

export interface Watermark {
  readonly indexed_to_block: number;
  readonly indexed_at: string;
}

/** Swaps are as fresh as the reading `indexerLagBlocks` allows, and the other tables trail them. */
export function watermark({ world, clock, readings }: VendorContext, extraLagBlocks: number): Watermark {
  const timeMs = clock.now() - (Number(readings.indexerLagBlocks ?? 0) + extraLagBlocks) * BLOCK_MS;
  return { indexed_to_block: world.blockAt(parseChain(1), timeMs), indexed_at: timeText(timeMs, readings) };
}

export function badRequest(detail: string): SandboxReply {
  return { status: 400, body: { detail } };
}

export function withLimit(
  { query }: SandboxRequest,
  [fallback, most]: readonly [number, number],
  answer: (limit: number) => SandboxReply,
): SandboxReply {
  const limit = Number(query.get('limit') ?? fallback);
  if (Number.isInteger(limit) && limit >= 1 && limit <= most) return answer(limit);
  const problem = { loc: ['query', 'limit'], msg: `limit must be from 1 to ${most}`, type: 'value_error' };
  return { status: 422, body: { detail: [problem] } };
}

export interface Table<Row> {
  readonly watermark: Watermark;
  /** In order. It may leave out rows at or above `before`, and need not. */
  rows(before: SortKey): Iterable<Row>;
  /** The first number is a block. */
  sortKeyOf(row: Row): SortKey;
  item(row: Row): object;
}

/** A cursor works only for a short time, and only with the path and parameters that it was made for. */
export function page<Row>(request: SandboxRequest, { clock }: VendorContext, table: Table<Row>): SandboxReply {
  const parameters = [...request.query].filter(([name]) => name !== 'cursor').sort();
  const signature = `${request.path}?${new URLSearchParams(parameters)}`;
  const text = request.query.get('cursor');
  const cursor = text === null ? undefined : Cursor.safeParse(fromJson(decodeOpaque(text) ?? '')).data;
  const isValid = cursor?.request === signature && cursor.expiresAtMs > clock.now();
  if (text !== null && !isValid) return badRequest('Invalid cursor');
  const before = cursor?.sortKey ?? [table.watermark.indexed_to_block + 1, 0];

  return withLimit(request, [50, 500], (limit) => {
    const rows: Row[] = [];
    for (const row of table.rows(before)) {
      const [block, rank] = table.sortKeyOf(row);
      if ((block - before[0] || rank - before[1]) < 0 && rows.push(row) > limit) break;
    }
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    const next = last && {
      request: signature,
      expiresAtMs: clock.now() + CURSOR_LIFETIME_MS,
      sortKey: table.sortKeyOf(last),
    };
    const items = rows.slice(0, limit).map(table.item);
    return {
      body: { ...table.watermark, items, next_cursor: next ? encodeOpaque(JSON.stringify(next)) : null, limit },
    };
  });
}
