import { z } from 'zod';
import type { Interval } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { HOUR_MS } from '../../domain/time.ts';
import type { Fetcher, HttpClient } from '../../upstream/http.ts';
import { decode, decodeRows, label, orUnknown, readableItems } from '../shared/wire.ts';
import { answerIfOutOfScope, isOutOfScope } from './errors.ts';
import { costOf } from './plan.ts';
import { DOCUMENTED_UPSTREAMS, INTERVAL_NAMES, POLYMARKET, type Upstream } from './upstreams.ts';

const source = 'KWERY';
export const DISCOVERY_CREDITS = 25;
/** New questions open every five minutes, but asking that often would use up the free plan's credits. */
export const LIST_LIFETIME_MS = 2 * HOUR_MS;
const MAX_QUESTIONS = 500;

const name = z.string().regex(/^\w{1,40}$/);
export const tokenId = z.string().regex(/^\d{1,80}$/);

function knownIntervals(names: string[]): Interval[] {
  return [...INTERVAL_NAMES].filter(([, text]) => names.includes(text)).map(([interval]) => interval);
}

const UpstreamRow = z.object({
  source: name,
  label: orUnknown(label),
  symbols: readableItems(name),
  intervals: z.array(z.string()).transform(knownIntervals),
  endpoints: z.array(z.string()),
});

const Question = z.object({
  question: label,
  clob_token_up: tokenId,
  clob_token_down: tokenId,
  resolved_at: z.string().nullish(),
});
export type Question = z.output<typeof Question>;

const Questions = z.object({
  markets: z.array(z.unknown()),
  meta: orUnknown(z.object({ next_cursor: z.string().nullish() })),
});

export interface Discovered<Row> {
  readonly rows: readonly Row[];
  readonly warnings: readonly Warning[];
  /** The key may not read the route. */
  readonly isOutOfScope?: true;
}

function outOfScope<Row>(rows: readonly Row[], code: Warning['code'], message: string): Discovered<Row> {
  return { rows, warnings: [{ code, message, source }], isOutOfScope: true };
}

/** Not cached, since a name that is missing may ask for it early. */
export function upstreamsReader(client: HttpClient): Fetcher<void, Discovered<Upstream>> {
  return client.endpoint({
    request: () => ({ path: '/v1/sources', cost: costOf(DISCOVERY_CREDITS) }),
    classify: answerIfOutOfScope,
    decode(reply) {
      if (isOutOfScope(reply)) {
        const message =
          "The operator's Kwery key may not read /v1/sources, so these are the markets that Kwery documents.";
        return outOfScope(DOCUMENTED_UPSTREAMS, 'INEXACT', message);
      }
      const { sources } = decode(source, z.object({ sources: z.array(z.unknown()) }), reply.body);
      const { rows, warnings } = decodeRows(source, UpstreamRow, sources);
      return { rows: rows.filter((row) => row.endpoints.includes('candles') && row.intervals.length > 0), warnings };
    },
  });
}

/** The open Polymarket questions about one symbol. */
export function questionsReader(client: HttpClient): Fetcher<string, Discovered<Question>> {
  return client.endpoint({
    request: (symbol) => ({
      path: '/v1/markets',
      query: { source: POLYMARKET, symbol, active: true, limit: MAX_QUESTIONS },
      cost: costOf(DISCOVERY_CREDITS),
    }),
    lifetimeMs: LIST_LIFETIME_MS,
    classify: answerIfOutOfScope,
    decode(reply, symbol): Discovered<Question> {
      if (isOutOfScope(reply)) {
        const message = "The operator's Kwery key may not read /v1/markets, so Polymarket's questions are not listed.";
        return outOfScope([], 'TRUNCATED', message);
      }
      const { markets, meta } = decode(source, Questions, reply.body);
      const { rows, warnings } = decodeRows(source, Question, markets);
      const message = `Only the first ${rows.length} open Polymarket questions about ${symbol} are listed.`;
      return { rows, warnings: meta?.next_cursor ? [...warnings, { code: 'TRUNCATED', message, source }] : warnings };
    },
  });
}
