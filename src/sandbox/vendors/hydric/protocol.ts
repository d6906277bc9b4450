import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import type { SandboxReply, SandboxRequest } from '../../vendor.ts';

export const CHAIN_IDS: readonly number[] = [1, 143, 130, 999, 8453, 9745, 534352];

/** Thrown by a route, and sent in the vendor's error envelope. */
export class Refusal extends Error {
  readonly status: number;
  readonly code: string;
  readonly metadata: object;

  constructor(status: number, code: string, message: string, metadata: object = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.metadata = metadata;
  }
}

/** Gives the envelope's `data`, or throws a `Refusal`. */
export type Routes = Readonly<Record<string, (request: SandboxRequest) => object>>;

export function envelope({ path, headers }: SandboxRequest, timestamp: string, outcome: object): SandboxReply {
  const traceId = headers['x-trace-id'] ?? crypto.randomUUID();
  const frame = { timestamp, path: `/v1${path}`, traceId };
  if (!(outcome instanceof Refusal)) {
    return { headers: { 'x-trace-id': traceId }, body: { statusCode: 200, ...frame, data: outcome } };
  }
  const { status, code, message, metadata } = outcome;
  return {
    status,
    headers: { 'x-trace-id': traceId, 'x-error-code': code },
    body: {
      statusCode: status,
      ...frame,
      error: { code, title: 'Request failed', message, details: message, metadata },
    },
  };
}

function holdsNull(value: unknown): boolean {
  if (typeof value !== 'object') return false;
  return value === null || Object.entries(value).some(([key, inner]) => key !== 'cursor' && holdsNull(inner));
}

/** A null, or a body over 100 kB, crashes the vendor's handler. Of other faults only the first is reported. */
export function validated<T>(schema: z.ZodType<T>, body: unknown = {}): T {
  if (holdsNull(body) || JSON.stringify(body).length > 100_000) {
    throw new Refusal(500, 'UNKNOWN_ERROR', 'Something went wrong', { exceptionName: 'TypeError' });
  }
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new Refusal(400, 'VALIDATION_ERROR', issue?.message ?? '', { property: issue?.path.join('.') });
}

export function supportedChain(id: string | number | undefined): number {
  if (CHAIN_IDS.includes(Number(id))) return Number(id);
  throw new Refusal(400, 'UNSUPPORTED_CHAIN_ID', `Chain ${id} is not supported`, {
    chainId: id,
    supportedIds: CHAIN_IDS,
  });
}

export function chainsInQuery({ query }: SandboxRequest): readonly number[] {
  const ids = query.getAll('chainIds').flatMap((list) => list.split(','));
  return ids.length > 0 ? ids.map(supportedChain) : CHAIN_IDS;
}

export const direction = z.enum(['desc', 'asc']).default('desc');
export const paging = { limit: z.int().min(1).max(500).default(10), cursor: z.string().nullish() };

function offsetOf(cursor: string): number {
  try {
    return z.object({ skip: z.int().min(0) }).parse(JSON.parse(String(inflateSync(Buffer.from(cursor, 'base64url')))))
      .skip;
  } catch {
    throw new Refusal(400, 'INVALID_PAGINATION_CURSOR', 'This is not a cursor', { receivedCursor: cursor });
  }
}

/** A cursor is a bare offset, and any full page has one. Rows that `keep` drops make the page look like the last. */
export function cut<T>(
  all: readonly T[],
  { limit, cursor }: { limit: number; cursor?: string | null },
  keep: (row: T) => boolean = () => true,
): { rows: T[]; nextCursor: string | null } {
  const offset = cursor ? offsetOf(cursor) : 0;
  const rows = all.slice(offset, offset + limit).filter(keep);
  const next = deflateSync(JSON.stringify({ skip: offset + limit })).toString('base64url');
  return { rows, nextCursor: rows.length === limit ? next : null };
}
