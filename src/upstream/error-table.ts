import type { ErrorCode } from '../domain/errors.ts';
import type { Reply } from './http.ts';

/** What one of a vendor's errors means. The pause, the retries and the source's health follow from it. */
export interface ErrorMeaning {
  readonly code: ErrorCode;
  /** What is refused: only this request, every request to its route, or every request to the source. */
  readonly scope: 'request' | 'route' | 'source';
  /**
   * For how long. A number is the seconds to wait if the reply has no `Retry-After`. `for-good` is until the operator
   * acts. Without it, the next request may succeed.
   */
  readonly lasts?: number | 'month' | 'for-good';
  /** Follows the vendor's name: `is limiting requests`. */
  readonly cause: string;
  /** A sentence without its full stop. `<SOURCE>` stands for the start of the source's variables. */
  readonly remedy: string;
  /** Shown in brackets: the vendor's code, or its cleaned words. Default: the HTTP status. */
  readonly detail?: string;
  /** A wait that the vendor has stated in its own way. It wins over `Retry-After` and `lasts`. */
  readonly waitSeconds?: number;
}

/** The meanings that most vendors have a code for. Spread one to change its words or its duration. */
export const MEANINGS = {
  rateLimit: {
    code: 'UPSTREAM_RATE_LIMITED',
    scope: 'source',
    lasts: 1,
    cause: 'is limiting requests',
    remedy: 'Try again shortly',
  },
  ban: {
    code: 'UPSTREAM_RATE_LIMITED',
    scope: 'source',
    lasts: 120,
    cause: "has banned the gateway's address for a while",
    remedy: 'Try again later. The operator should lower <SOURCE>_REQUESTS_PER_MINUTE',
  },
  monthlyCap: {
    code: 'UPSTREAM_DENIED',
    scope: 'source',
    lasts: 'month',
    cause: "says that this month's credits are used up",
    remedy: 'The operator must top them up, or wait for the next billing month',
  },
  badKey: {
    code: 'UPSTREAM_DENIED',
    scope: 'source',
    lasts: 'for-good',
    cause: 'refused the key',
    remedy: 'The operator must check <SOURCE>_API_KEY',
  },
  region: {
    code: 'UPSTREAM_DENIED',
    scope: 'source',
    lasts: 'for-good',
    cause: "does not serve the gateway's region",
    remedy: 'The operator must move it or set <SOURCE>_BASE_URL',
  },
  notInPlan: {
    code: 'UPSTREAM_DENIED',
    scope: 'route',
    lasts: 'for-good',
    cause: "does not offer this on the operator's plan",
    remedy: 'The operator needs a larger plan, or a key that may read it',
  },
  unavailable: {
    code: 'UPSTREAM_UNAVAILABLE',
    scope: 'request',
    cause: 'is out of order',
    remedy: 'Try again shortly',
  },
  unknownMarket: {
    code: 'UNKNOWN_MARKET',
    scope: 'request',
    cause: 'does not know this market',
    remedy: 'It may have been delisted: search `markets`',
  },
  rejected: {
    code: 'UPSTREAM_BAD_RESPONSE',
    scope: 'request',
    cause: 'rejected the request',
    remedy: 'The operator can check <SOURCE>_BASE_URL with `wickgate doctor`',
  },
} as const satisfies Record<string, ErrorMeaning>;

/** One vendor's documented errors. */
export interface ErrorTable {
  /** The vendor's code in a reply of any status. Undefined for a success, or if the reply has none. */
  readCode?(reply: Reply): string | number | undefined;
  readonly codes?: Readonly<Record<string, ErrorMeaning>>;
  /** For a reply whose code is not listed. */
  readonly statuses?: Readonly<Record<number, ErrorMeaning>>;
  /** A wait that the vendor states other than in `Retry-After`. */
  readWaitSeconds?(reply: Reply): number | undefined;
}

/** Makes a `classify` of a table. A code that is not listed is still an error, also under HTTP 200. */
export function classifyBy(table: ErrorTable): (reply: Reply) => ErrorMeaning | undefined {
  const codes = new Map(Object.entries(table.codes ?? {}));
  return (reply) => {
    const code = table.readCode?.(reply)?.toString();
    const listed = code === undefined ? undefined : codes.get(code);
    const isRejection = code !== undefined && (reply.status < 300 || reply.status === 400);
    const meaning = listed ?? table.statuses?.[reply.status] ?? (isRejection ? MEANINGS.rejected : undefined);
    if (!meaning) return undefined;
    const detail = (listed || isRejection) && /^[\w.-]{1,40}$/.test(code ?? '') ? `code ${code}` : undefined;
    return { detail, waitSeconds: table.readWaitSeconds?.(reply), ...meaning };
  };
}

/** What a status means where the vendor's table has no opinion. */
export function meaningOfStatus(status: number, hasKey: boolean): ErrorMeaning {
  const access = hasKey ? '<SOURCE>_API_KEY and its plan' : '<SOURCE>_BASE_URL, and whether it needs a key';
  const refused = { ...MEANINGS.badKey, cause: 'refused the gateway', remedy: `The operator must check ${access}` };
  switch (status) {
    case 401:
      return refused;
    case 402:
      return { ...refused, cause: 'wants payment', remedy: "The operator must check the plan's credits" };
    case 403:
      // It often concerns one route, or one argument.
      return { ...refused, scope: 'request', lasts: undefined };
    case 418:
      return MEANINGS.ban;
    case 429:
      return MEANINGS.rateLimit;
    case 451:
      return MEANINGS.region;
  }
  if (status === 408 || status >= 500) return MEANINGS.unavailable;
  if (status >= 400) return MEANINGS.rejected;
  return { ...MEANINGS.rejected, cause: 'sent a redirect that the gateway does not follow' };
}
