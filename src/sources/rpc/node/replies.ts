import { z } from 'zod';
import type { Classification, Reply } from '../../../upstream/http.ts';
import { badResponse } from '../../shared/wire.ts';
import type { Server } from '../../source.ts';
import { SOURCE } from '../settings.ts';
import { type Refusal, RefusalError, type RefusalKind, readRefusal } from './refusals.ts';

export type Outcome = { readonly result: unknown } | { readonly refusal: Refusal };

const Member = z.object({ id: z.unknown().optional(), result: z.unknown().optional(), error: z.unknown().optional() });

/** Refusals that a smaller or later question can get round, under whatever HTTP status they come. */
const ABOUT_THE_QUESTION: readonly RefusalKind[] = ['batch', 'lag', 'history', 'range', 'size', 'execution', 'method'];

function membersOf({ body, text, status }: Reply): { id: unknown; outcome: Outcome }[] {
  if (body === undefined) {
    const refusal = readRefusal(text);
    // A page of HTML holds many words by chance.
    const isClear = ['rate', 'batch', 'range', 'size'].includes(refusal.kind) && !text?.includes('<');
    return isClear || status === 413 ? [{ id: null, outcome: { refusal: isClear ? refusal : { kind: 'size' } } }] : [];
  }
  return [body].flat().flatMap((item): { id: unknown; outcome: Outcome }[] => {
    const { id, result, error } = Member.catch({}).parse(item);
    if (error !== undefined && error !== null) return [{ id, outcome: { refusal: readRefusal(error) } }];
    if (result !== undefined) return [{ id, outcome: { result } }];
    return status === 413 ? [{ id, outcome: { refusal: { kind: 'size' } } }] : [];
  });
}

/** A refusal that concerns the node goes to the shared client, which waits and retries. Any other is an answer. */
export function classify(server: Server, reply: Reply): Classification {
  const members = membersOf(reply);
  const refusals = members.flatMap(({ outcome }) => ('refusal' in outcome ? [outcome.refusal] : []));
  const [first] = refusals;
  if (refusals.length < members.length) return reply.status < 300 || reply.status === 429 ? 'answer' : undefined;
  if (!first) return undefined;
  if (refusals.some(({ kind }) => ABOUT_THE_QUESTION.includes(kind))) return 'answer';
  if (first.kind === 'rate' || first.kind === 'denied') return new RefusalError(server, first);
  return reply.status < 300 || reply.status === 400 || reply.status === 413 ? 'answer' : undefined;
}

/**
 * The outcome of each of `count` calls, whose ids count from 1; undefined for one that the reply leaves out. Where the
 * node refuses a batch as a whole, every call has a refusal of the kind `batch`, unless the node has named a reason
 * that lies with one of the calls: then the reply leaves them all out.
 */
export function readOutcomes(reply: Reply, count: number): (Outcome | undefined)[] {
  const members = membersOf(reply);
  const [first] = members;
  if (!first) throw badResponse(SOURCE, 'it holds neither a result nor an error');
  if (count === 1 && 'refusal' in first.outcome) return [first.outcome];

  const byId = new Map(members.map(({ id, outcome }) => [Number(id), outcome]));
  const outcomes = Array.from({ length: count }, (_, index) => byId.get(index + 1));
  const isWhole = count === 1 || Array.isArray(reply.body);
  if (isWhole && outcomes.some(Boolean)) return outcomes;
  if (!('refusal' in first.outcome)) throw badResponse(SOURCE, 'its ids are not those of the request');
  const { refusal } = first.outcome;
  if (['lag', 'history', 'range', 'execution', 'busy'].includes(refusal.kind)) return outcomes.map(() => undefined);
  return outcomes.map(() => ({ refusal: refusal.kind === 'batch' ? refusal : { kind: 'batch' } }));
}
