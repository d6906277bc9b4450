import { z } from 'zod';
import { type Chain, parseChain } from '../../domain/chains.ts';
import type { Provenance, ReplyProvenance, Sourced, Warning } from '../../domain/provenance.ts';
import type { Fetcher, HttpClient, Reply, UpstreamRequest } from '../../upstream/http.ts';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import { unsignedBigInteger } from '../shared/evm-wire.ts';
import { decode, isoTimeAsMs, orUnknown } from '../shared/wire.ts';
import { isRejection, rejection, SOURCE } from './errors.ts';
import type { Layout } from './settings.ts';

/** The only chain that the vendor indexes. */
export const ETHEREUM = parseChain('ethereum');
export const MAX_PAGE_SIZE = 500;

export function refuseChain(chain: Chain | undefined): string | null {
  return !chain || chain.slug === ETHEREUM.slug ? null : 'it covers only Ethereum';
}

/** A vendor's cursor is tied to every parameter of its request, `limit` among them. */
export interface PageArgs {
  readonly limit: number;
  readonly cursor: string | null;
}

export interface Rows<Row> {
  readonly rows: readonly Row[];
  readonly warnings: readonly Warning[];
}

interface ListRoute<Args, Row> {
  request(args: Args): Pick<UpstreamRequest, 'path' | 'query'>;
  read(items: readonly unknown[], args: Args): Rows<Row>;
  readonly lifetimeMs: number;
  /** For a route where a 404 may mean an empty list. Its pages say so with `notFound`. */
  readonly mayBeMissing?: boolean;
}

export interface ListPage<Row> extends Sourced<VendorPage<Row>> {
  readonly notFound: boolean;
}

export interface Api {
  readonly client: HttpClient;
  readonly layout: Layout;
  list<Args extends PageArgs, Row>(
    route: ListRoute<Args, Row>,
  ): (...request: Parameters<Fetcher<Args, Row>>) => Promise<ListPage<Row>>;
  /** For an answer that follows from what the vendor covers, and so takes no request. */
  evident<T>(value: T): Sourced<T>;
}

/** Pools and tokens, swaps, and positions are indexed apart, so each reply has a watermark of its own. */
export const Watermark = z.object({
  indexed_to_block: orUnknown(unsignedBigInteger),
  indexed_at: orUnknown(isoTimeAsMs),
});

export function withWatermark(
  provenance: ReplyProvenance,
  watermark: z.infer<typeof Watermark> | undefined,
): ReplyProvenance {
  return { ...provenance, indexedToBlock: watermark?.indexed_to_block, indexedAtMs: watermark?.indexed_at };
}

const ENDED_EARLY: Warning = {
  code: 'TRUNCATED',
  message: 'LP Intelligence promised more rows and then gave none. Ask for this page again shortly.',
  source: SOURCE,
};

const Envelope = Watermark.extend({ items: z.array(z.unknown()), next_cursor: z.string().min(1).nullish() });

export function createApi(client: HttpClient, layout: Layout, now: () => Provenance): Api {
  return {
    client,
    layout,
    evident: (value) => ({ value, provenance: now() }),

    list<Args extends PageArgs, Row>({ request, read, lifetimeMs, mayBeMissing }: ListRoute<Args, Row>) {
      const isMissing = ({ status }: Reply): boolean => status === 404 && mayBeMissing === true;
      const fetch = client.endpoint({
        lifetimeMs,
        request(args: Args) {
          const { path, query } = request(args);
          return { path, query: { chain_id: 1, ...query, limit: args.limit, cursor: args.cursor ?? undefined } };
        },
        classify: (reply) => (isRejection(reply) || isMissing(reply) ? 'answer' : undefined),
        decode(reply, args) {
          if (isRejection(reply)) throw rejection(reply, args.cursor !== null);
          if (isMissing(reply)) return null;
          const { items, next_cursor, ...watermark } = decode(SOURCE, Envelope, reply.body);
          const { rows, warnings } = read(items, args);
          // The vendor gives a cursor only when it has seen a row beyond it.
          const isCut = items.length === 0 && args.cursor !== null && !next_cursor;
          return { rows, warnings: isCut ? [ENDED_EARLY] : warnings, next: next_cursor ?? null, watermark };
        },
      });

      return async (args: Args, call): Promise<ListPage<Row>> => {
        const { value, provenance } = await fetch(args, call);
        return {
          value: { rows: value?.rows ?? [], next: value?.next ?? null },
          provenance: withWatermark(provenance, value?.watermark),
          warnings: value?.warnings,
          notFound: value === null,
        };
      };
    },
  };
}
