import type { Call } from '../domain/call.ts';
import { badInput, type GatewayError, quoted } from '../domain/errors.ts';
import type { Sourced } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { ErrorMeaning } from './error-table.ts';

export interface UpstreamRequest {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Appended to the base URL. Build it with the `route` tag when it holds a value. */
  readonly path: string;
  /** Undefined values are left out. */
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** Sent as JSON. */
  readonly body?: unknown;
  /** What the request takes from each named budget. Default: 1 from the first. */
  readonly cost?: Readonly<Record<string, number>>;
  /** What an error of the scope `route` pauses. Default: the endpoint. Name it where one endpoint serves several. */
  readonly route?: string;
}

export interface Reply {
  readonly status: number;
  /** Names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Undefined if the body is not JSON. A number that a float would alter arrives as a string of its digits. */
  readonly body: unknown;
  /** The start of a body that is not JSON. */
  readonly text?: string;
}

export interface Budget {
  readonly name: string;
  readonly limit: number;
  /** Any span of this many milliseconds, or the UTC calendar month. */
  readonly window: number | 'month';
  /** The count starts afresh whenever the vendor's clock reaches a multiple of the window, instead of sliding. */
  readonly aligned?: boolean;
}

/** The vendor's own count of a budget. It wins over ours, since other programs may use the same key or address. */
export interface Usage {
  readonly budget: string;
  readonly remaining: number;
  readonly limit?: number;
  readonly resetsInMs?: number;
}

/** A vendor's reading of a reply: an error, `'answer'` to have it decoded whatever its status, or no opinion. */
export type Classification = ErrorMeaning | GatewayError | 'answer' | undefined;

/** How to talk to one vendor. */
export interface HttpProfile {
  readonly source: SourceName;
  /** The vendor's name in messages. */
  readonly label: string;
  /** A query in it is kept, and a user and password are sent as basic authentication. */
  readonly baseUrl: string;
  /** The vendor's usual base URL. Whatever else the path or query of `baseUrl` holds is treated as a secret. */
  readonly publicUrl?: string;
  /** For one of a source's several servers: the name of its budgets and pauses, and the variable with its URL. */
  readonly server?: { readonly name: string; readonly variable: string };
  readonly headers?: Readonly<Record<string, string>>;
  /** Struck from every error message. */
  readonly secrets: readonly string[];
  readonly budgets: readonly Budget[];
  /** One more budget. If it is above the source's own rate, it replaces the short budgets that would stand in its way. */
  readonly requestsPerMinute?: number;
  /** Sees replies of every status, before the usual reading by status. `classifyBy` makes one of a table. */
  classify?(reply: Reply): Classification;
  /** The vendor's present time in Unix milliseconds, where a reply states it more finely than `Date` does. */
  readTime?(reply: Reply): number | undefined;
  readUsage?(reply: Reply): readonly Usage[];
}

/** One vendor route. */
export interface Endpoint<Args, Value> {
  request(args: Args): UpstreamRequest;
  /** Gets 2xx replies with a JSON body, and whatever `classify` calls an answer. Throws on an unknown shape. */
  decode(reply: Reply, args: Args): Value;
  /** Comes before the profile's; for a route where a 404, say, is an answer. */
  classify?(reply: Reply): Classification;
  /** How long an answer is reused. Past that it is still served, marked stale, while the source is down. Default 0. */
  readonly lifetimeMs?: number;
  /** For a route that changes something. It is never shared or cached, and is retried only if `idempotent`. */
  readonly writes?: 'idempotent' | 'once';
  /** The fetchers whose cached answers a write makes wrong. Default: all of the source's. */
  readonly outdates?: readonly Fetcher<never, unknown>[];
  /** For a route that is slower than `UPSTREAM_TIMEOUT_MS` allows. */
  readonly timeoutMs?: number;
  /** After inflation, for a route whose replies outgrow the default. They must still begin within the usual time. */
  readonly maxReplyBytes?: number;
}

/** Rejects with a `GatewayError`, or with the reason of the call's signal. */
export type Fetcher<Args, Value> = (args: Args, call: Call) => Promise<Sourced<Value>>;

export type Health = 'UNTRIED' | 'UP' | 'DEGRADED' | 'DOWN';

export interface BudgetStatus extends Budget {
  readonly remaining: number;
}

/** Queues, budgets, retries, shares and caches the requests to one vendor. */
export interface HttpClient {
  endpoint<Args, Value>(endpoint: Endpoint<Args, Value>): Fetcher<Args, Value>;
  /** Adds a budget, or replaces the one of that name: for a plan that is read from the vendor. */
  setBudget(budget: Budget, remaining?: number): void;
  health(): Health;
  budgets(): Promise<BudgetStatus[]>;
  close(): Promise<void>;
}

/** What a client's counters and pauses are kept under. */
export function storeName({ source, server }: HttpProfile): string {
  return server ? `${source}:${server.name}` : source;
}

/** A path whose values stay inside their segment. An array becomes a comma list. */
export function route(parts: TemplateStringsArray, ...values: (string | number | readonly string[])[]): string {
  const encoded = values.map((value) => [value].flat().map(encodeSegment).join(','));
  return String.raw({ raw: parts }, ...encoded);
}

function encodeSegment(value: string | number): string {
  const text = String(value);
  // Servers resolve dot segments even when they are escaped, and half a surrogate pair has no encoding.
  if (/^\.{1,2}$|\p{Cs}/u.test(text)) throw badInput(`${quoted(text)} is not a valid name or id.`);
  return encodeURIComponent(text);
}
