import DataLoader from 'dataloader';
import type { z } from 'zod';
import { type Call, reportingTo } from '../../../domain/call.ts';
import { type Chain, findChain } from '../../../domain/chains.ts';
import { sleep } from '../../../domain/clock.ts';
import { GatewayError } from '../../../domain/errors.ts';
import { memoizeWeakly } from '../../../domain/memoize.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import { decode } from '../../shared/wire.ts';
import type { Server, SourceEnvironment } from '../../source.ts';
import { SOURCE } from '../settings.ts';
import { quantity } from '../wire.ts';
import { createLearnt, type Learnt } from './learnt.ts';
import { RefusalError } from './refusals.ts';
import { classify, type Outcome, readOutcomes } from './replies.ts';

/** Several public nodes refuse more. */
const MAX_BATCH = 10;
const LIMIT_EXCEEDED = -32_005;
const MEMBER_LIMIT_PAUSE_MS = SECOND_MS;

interface Message {
  readonly method: string;
  readonly params: readonly unknown[];
}

/** One URL. */
export interface RpcNode {
  readonly server: Server;
  /** The calls that one `Call` makes in one tick share a batch. Rejects with a `RefusalError` if the node says no. */
  request<T>(method: string, params: readonly unknown[], schema: z.ZodType<T>, call: Call): Promise<Sourced<T>>;
  readonly maxBatch: Learnt<number>;
  /** Blocks in one `eth_getLogs`. */
  readonly maxLogRange: Learnt<number>;
  /** It has no logs before this block. */
  readonly firstLogBlock: Learnt<number>;
  /** Whether `eth_call` takes a block's hash in place of its number. */
  readonly takesBlockHash: Learnt<boolean>;
}

export function createNode(environment: SourceEnvironment, chain: Chain, server: Server, perMinute: number): RpcNode {
  const { clock, logger } = environment;
  const maxBatch = createLearnt(clock, MAX_BATCH);
  const chainId = createLearnt<number | undefined>(clock, undefined);
  const client = environment.http(
    {
      budgets: [{ name: 'requests', limit: perMinute, window: MINUTE_MS }],
      classify: (reply) => classify(server, reply),
    },
    server,
  );

  const post = client.endpoint({
    request(messages: readonly Message[]) {
      const body = messages.map((message, index) => ({ jsonrpc: '2.0', id: index + 1, ...message }));
      return { method: 'POST', path: '', body: body.length === 1 ? body[0] : body };
    },
    decode: (reply, messages) => readOutcomes(reply, messages.length),
  });

  async function sendBatch(messages: readonly Message[], call: Call): Promise<Sourced<Outcome>[]> {
    // How long a result holds depends on its block, which only the caller knows.
    const { value, provenance } = await post(messages, reportingTo(call, undefined));
    const refusals = value.flatMap((outcome) => (outcome && 'refusal' in outcome ? [outcome.refusal] : []));
    const tooMany = messages.length > 1 ? refusals.find(({ kind }) => kind === 'batch') : undefined;
    if (tooMany) {
      const { limit = messages.length } = tooMany;
      maxBatch.set(Math.min(maxBatch.get(), limit < messages.length ? limit : Math.floor(messages.length / 2)));
      return send(messages, call);
    }

    // A node may limit, or leave out, some members of a batch. The rest were answered, so asking again gets further.
    const isAnswered = (outcome: Outcome | undefined): outcome is Outcome =>
      outcome !== undefined && !('refusal' in outcome && outcome.refusal.kind === 'rate');
    const left = messages.filter((_, index) => !isAnswered(value[index]));
    if (left.length === messages.length) {
      if (refusals.length > 0) throw new RefusalError(server, { kind: 'rate' });
      return send(messages, call, Math.floor(messages.length / 2));
    }
    if (refusals.some(({ kind }) => kind === 'rate')) await sleep(clock, MEMBER_LIMIT_PAUSE_MS, call.signal);
    const later = await send(left, call);
    return value.flatMap((outcome) => (isAnswered(outcome) ? [{ value: outcome, provenance }] : later.splice(0, 1)));
  }

  async function send(messages: readonly Message[], call: Call, size = maxBatch.get()): Promise<Sourced<Outcome>[]> {
    const batches = Array.from({ length: Math.ceil(messages.length / size) }, (_, index) =>
      sendBatch(messages.slice(index * size, (index + 1) * size), call),
    );
    return (await Promise.all(batches)).flat();
  }

  function resultOf<T>(outcome: Sourced<Outcome> | undefined, schema: z.ZodType<T>): T {
    const { value = { result: undefined } } = outcome ?? {};
    if ('refusal' in value) throw new RefusalError(server, value.refusal);
    return decode(SOURCE, schema, value.result);
  }

  /** Uniswap's addresses recur from chain to chain, so the wrong node would give answers that look right. */
  async function sendChecked(messages: readonly Message[], call: Call): Promise<Sourced<Outcome>[]> {
    if (chainId.get() === chain.evmChainId) return send(messages, call);
    const [answer, ...outcomes] = await send([{ method: 'eth_chainId', params: [] }, ...messages], call);
    const id = resultOf(answer, quantity);
    const isNews = chainId.get() !== id;
    chainId.set(id);
    if (id === chain.evmChainId) return outcomes;
    const error = wrongChain(server, chain, id);
    // The next URL of the list may answer in its place, and then no client would tell the operator.
    if (isNews)
      logger.warn({ source: SOURCE, server: server.name, reason: error.message }, 'A node is of another chain');
    throw error;
  }

  const loaderOf = memoizeWeakly(
    (call: Call) => new DataLoader((messages: readonly Message[]) => sendChecked(messages, call), { cache: false }),
  );

  return {
    server,
    maxBatch,
    maxLogRange: createLearnt(clock, Number.POSITIVE_INFINITY),
    firstLogBlock: createLearnt(clock, 0),
    takesBlockHash: createLearnt(clock, true),
    async request(method, params, schema, call) {
      const outcome = await loaderOf(call).load({ method, params });
      const refusal = 'refusal' in outcome.value ? outcome.value.refusal : undefined;
      // Only for logs can this code be about the size of the question.
      if (refusal?.code === LIMIT_EXCEEDED && refusal.kind === 'unknown' && method !== 'eth_getLogs') {
        throw new RefusalError(server, { ...refusal, kind: 'busy' });
      }
      return { value: resultOf(outcome, schema), provenance: outcome.provenance };
    },
  };
}

function wrongChain({ variable }: Server, wanted: Chain, id: number): GatewayError {
  const found = `${findChain(id)?.name ?? 'another chain'} (chain id ${id})`;
  const message = `${variable} leads to a node of ${found}, not of ${wanted.name} (chain id ${wanted.evmChainId}). The operator must correct it.`;
  return new GatewayError('UPSTREAM_BAD_RESPONSE', message, { source: SOURCE });
}
