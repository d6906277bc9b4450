import { z } from 'zod';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import type { Fetcher, HttpClient, UpstreamRequest } from '../../upstream/http.ts';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import { decode, decodeRows } from '../shared/wire.ts';
import { errorCodeOf, SOURCE } from './errors.ts';

interface Route<Args> {
  request(args: Args): UpstreamRequest;
  readonly lifetimeMs: number;
  /** The property of `data` that holds the answer. */
  readonly key: string;
}

interface EntityRoute<Args, Value> extends Route<Args> {
  readonly value: z.ZodType<Value>;
  /** The one 404 code that means "no such thing". Any other 404 means that our URL is wrong. */
  readonly missing: string;
}

interface ListRoute<Args, Row> extends Route<Args> {
  readonly row: z.ZodType<Row>;
  readonly paged?: boolean;
}

export interface Api {
  /** The most rows to ask for at once. */
  readonly maxPageSize: number;
  entity<Args, Value>(route: EntityRoute<Args, Value>): Fetcher<Args, Value | null>;
  list<Args, Row>(route: ListRoute<Args, Row>): Fetcher<Args, VendorPage<Row>>;
}

function field<T>(body: unknown, key: string, value: z.ZodType<T>): T {
  const { data } = decode(SOURCE, z.object({ data: z.object({ [key]: value }) }), body);
  const found = data[key];
  if (found === undefined) throw new TypeError(`The schema of ${key} must not be optional.`);
  return found;
}

export function createApi(client: HttpClient, maxPageSize: number): Api {
  return {
    maxPageSize,
    entity: ({ request, lifetimeMs, key, value, missing }) =>
      client.endpoint({
        request,
        lifetimeMs,
        classify: (reply) => (reply.status === 404 && errorCodeOf(reply) === missing ? 'answer' : undefined),
        decode: ({ status, body }) => (status === 404 ? null : field(body, key, value)),
      }),

    list<Args, Row>({ request, lifetimeMs, key, row, paged }: ListRoute<Args, Row>) {
      const fetch = client.endpoint<Args, VendorPage<Row> & { warnings: Warning[] }>({
        request,
        lifetimeMs,
        decode: ({ body }) => ({
          ...decodeRows(SOURCE, row, field(body, key, z.array(z.unknown()))),
          next: paged ? field(body, 'nextCursor', z.string().min(1).nullable()) : null,
        }),
      });
      return async (args: Args, call): Promise<Sourced<VendorPage<Row>>> => {
        const { value, provenance } = await fetch(args, call);
        return { value: { rows: value.rows, next: value.next }, provenance, warnings: value.warnings };
      };
    },
  };
}

/** The vendor answers a null with a 500, and that is what JSON makes of a number too large for a float. */
export function usdFloor(amount: string | undefined): number {
  return Math.min(Math.max(Number(amount ?? 0), 0), Number.MAX_VALUE);
}
