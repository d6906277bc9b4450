import { z } from 'zod';
import { UPSTREAM_MAX_REPLY_MB } from '../../../config/upstream-settings.ts';
import { type ErrorCode, GatewayError } from '../../../domain/errors.ts';
import type { Server } from '../../source.ts';
import { SOURCE } from '../settings.ts';

/** Why a node did not answer one call. Nodes use one code for several of these, so their words decide. */
export type RefusalKind =
  | 'rate'
  /** The key or its credits. */
  | 'denied'
  /** Too many calls in one batch. */
  | 'batch'
  /** It does not have the block yet, or no longer counts it as part of the chain. */
  | 'lag'
  /** It no longer has the block's logs or state. */
  | 'history'
  /** Too many blocks in one `eth_getLogs`, whatever they hold. */
  | 'range'
  /** The reply would be too large. */
  | 'size'
  /** The contract reverted or ran out of gas. */
  | 'execution'
  | 'method'
  | 'params'
  /** It is out of order, or the work took too long. */
  | 'busy'
  | 'unknown';

export interface Refusal {
  readonly kind: RefusalKind;
  readonly code?: number;
  /** The blocks of a range, or the calls of a batch, that it says it takes. */
  readonly limit?: number;
}

/** The first match wins. */
const WORDINGS: readonly (readonly [RefusalKind, RegExp])[] = [
  ['execution', /revert|out ?of ?gas|gas (?:limit|required|cap)|evm error|invalid (?:opcode|jump)/],
  [
    'rate',
    /\brate[ -]?limit|request (?:rate|limit|count)|too many requests|per (?:second|minute)|\/second|throughput|throttl/,
  ],
  ['batch', /\bbatch/],
  [
    'history',
    /prun|archive|missing trie node|historical state|history .*(?:available|expired)|too old|state .*not available/,
  ],
  [
    'lag',
    /(?:header|block)\b.*not found|unknown block|(?:beyond|ahead of|after|greater than|exceeds) .*(?:head|latest|last accepted)|not .*canonical|out ?of ?range/,
  ],
  [
    'size',
    /more than [\d,]+ (?:results|logs)|max(?:imum)? results|logs matched|too many (?:logs|results)|response .*(?:size|too (?:large|big))/,
  ],
  ['range', /\branges?\b|too many blocks|\d blocks/],
  [
    'denied',
    /unauthori[sz]ed|authenticat|api[ -]?key|project id|forbidden|(?:monthly|daily) .*(?:limit|quota|exceeded)|credits/,
  ],
  ['method', /method .*(?:not found|not exist|not available|not supported|not allowed|disabled)|unsupported method/],
  ['busy', /time(?:d )?out|unavailable|overloaded|no backend|internal (?:server )?error|try again/],
];

const CODES: ReadonlyMap<number, RefusalKind> = new Map([
  [3, 'execution'],
  [429, 'rate'],
  [4444, 'history'],
  [-32_007, 'rate'],
  [-32_014, 'batch'],
  [-32_016, 'rate'],
  [-32_601, 'method'],
  [-32_602, 'params'],
  [-32_603, 'busy'],
]);

/** The first match wins. Most messages hold other numbers too, such as the range that was asked for. */
const STATED_LIMITS: readonly RegExp[] = [
  /limited to 0 - (\d+)/,
  /(?:limited to|limit of|limit is|up to|at most|max|maximum)\D{0,30}?(\d+)(k?)\b/,
  /(?:over|more than|greater than|exceeds?) (\d+)(k?)\b/,
];

const WireError = z.union([
  z.string().transform((message) => ({ message, code: undefined })),
  z.object({ code: z.int().optional().catch(undefined), message: z.string().catch('') }),
]);

/** Reads the `error` of a reply, or a refusal in plain text. */
export function readRefusal(error: unknown): Refusal {
  const { code, message } = WireError.catch({ message: '', code: undefined }).parse(error);
  const text = message
    .slice(0, 500)
    .toLowerCase()
    .replace(/https?:\/\/\S+/g, '')
    .replace(/(?<=\d),(?=\d{3})/g, '');
  const kind = WORDINGS.find(([, pattern]) => pattern.test(text))?.[0] ?? CODES.get(code ?? 0) ?? 'unknown';
  return { kind, code, limit: kind === 'range' || kind === 'batch' ? statedLimit(text) : undefined };
}

function statedLimit(text: string): number | undefined {
  const [, digits, thousands] = STATED_LIMITS.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
  return Number(digits) * (thousands ? 1000 : 1) || undefined;
}

const CHECK = 'The operator can check <URL> with `wickgate doctor`';
const ANOTHER = 'The operator can set <URL> to a node that does';

const EXPLANATIONS: Readonly<Record<RefusalKind, readonly [code: ErrorCode, cause: string, remedy: string]>> = {
  rate: ['UPSTREAM_RATE_LIMITED', 'is limiting requests', 'Try again shortly'],
  denied: ['UPSTREAM_DENIED', 'refused the gateway', 'The operator must check the key in <URL>, and its credits'],
  batch: ['UPSTREAM_BAD_RESPONSE', 'refused even a single call as too many', CHECK],
  lag: ['UPSTREAM_UNAVAILABLE', 'is behind the block that was read', 'Try again shortly'],
  history: ['UPSTREAM_DENIED', "does not keep the chain's older history", ANOTHER],
  range: ['UPSTREAM_DENIED', 'does not give the logs of even one block', ANOTHER],
  size: ['UPSTREAM_DENIED', 'does not send a reply of this size', ANOTHER],
  execution: ['UPSTREAM_BAD_RESPONSE', 'could not run a call', CHECK],
  method: ['UPSTREAM_DENIED', 'does not offer a method that this needs', ANOTHER],
  params: ['UPSTREAM_BAD_RESPONSE', 'rejected the request', CHECK],
  busy: ['UPSTREAM_UNAVAILABLE', 'is out of order', 'Try again shortly'],
  unknown: ['UPSTREAM_BAD_RESPONSE', 'rejected the request', CHECK],
};

/** Its message holds none of the node's words, which may quote the node's own upstream with a key. */
export class RefusalError extends GatewayError {
  override readonly name: string = 'RefusalError';
  readonly refusal: Refusal;

  constructor({ label, variable }: Pick<Server, 'label' | 'variable'>, refusal: Refusal) {
    const [code, cause, remedy] = EXPLANATIONS[refusal.kind];
    const detail = refusal.code === undefined ? '' : ` (code ${refusal.code})`;
    super(code, `${label} ${cause}${detail}. ${remedy.replace('<URL>', variable)}.`, { source: SOURCE });
    this.refusal = refusal;
  }
}

export function isRefusal(error: unknown, ...kinds: RefusalKind[]): error is RefusalError {
  return error instanceof RefusalError && (kinds.length === 0 || kinds.includes(error.refusal.kind));
}

/** Whether it was the gateway's own limit on the size of a reply that refused it. */
export function isOversized(error: unknown): boolean {
  return error instanceof GatewayError && error.message.includes(UPSTREAM_MAX_REPLY_MB.name);
}
