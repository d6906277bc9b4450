import { type ErrorCode, type ErrorDetails, GatewayError, systemCode } from '../domain/errors.ts';
import { SECOND_MS, wholeSeconds } from '../domain/time.ts';
import type { Budget, HttpProfile } from './http.ts';

/** What clients are told about one vendor. No message holds anything that the vendor wrote. */
export interface VendorErrors {
  status(status: number): GatewayError;
  timeout(timeoutMs: number): GatewayError;
  stillSilent(): GatewayError;
  broken(error: unknown, proxied: boolean): GatewayError;
  unreadable(problem: string, cause?: string): GatewayError;
  breakerOpen(waitMs: number): GatewayError;
  budgetSpent(budget: Budget, waitMs: number): GatewayError;
  shareSpent(budget: Budget, waitMs: number): GatewayError;
  tooCostly(budget: Budget): GatewayError;
  busy(): GatewayError;
  closed(): GatewayError;
}

export function createVendorErrors({ source, label, secrets }: HttpProfile): VendorErrors {
  const error = (code: ErrorCode, message: string, details?: ErrorDetails): GatewayError =>
    new GatewayError(code, message, { source, ...details });
  const [baseUrl, rate] = [`${source}_BASE_URL`, `${source}_REQUESTS_PER_MINUTE`];
  const access = secrets.length > 0 ? `${source}_API_KEY and its plan` : `${baseUrl}, and whether it needs a key`;

  function explain(status: number): [code: ErrorCode, cause: string, remedy: string] {
    if (status === 429) return ['UPSTREAM_RATE_LIMITED', 'is limiting requests', 'Try again shortly'];
    if (status === 408 || status >= 500) return ['UPSTREAM_UNAVAILABLE', 'is out of order', 'Try again shortly'];
    if (status === 402) return ['UPSTREAM_DENIED', 'wants payment', "The operator must check the plan's credits"];
    if (status === 401 || status === 403) {
      return ['UPSTREAM_DENIED', 'refused the gateway', `The operator must check ${access}`];
    }
    if (status === 418) {
      return ['UPSTREAM_DENIED', "has banned the gateway's address for a while", `The operator should lower ${rate}`];
    }
    if (status === 451) {
      return ['UPSTREAM_DENIED', "does not serve the gateway's region", `The operator must move it or set ${baseUrl}`];
    }
    const cause = status < 400 ? 'sent a redirect that the gateway does not follow' : 'rejected the request';
    return ['UPSTREAM_BAD_RESPONSE', cause, `The operator can check ${baseUrl} with \`wickgate doctor\``];
  }

  return {
    status(status) {
      const [code, cause, remedy] = explain(status);
      return error(code, `${label} ${cause} (HTTP ${status}). ${remedy}.`);
    },
    timeout: (timeoutMs) =>
      error('UPSTREAM_UNAVAILABLE', `${label} did not answer within ${timeoutMs / SECOND_MS} s. Try again shortly.`),
    stillSilent: () => error('UPSTREAM_UNAVAILABLE', `${label} has stopped answering. Try again shortly.`),
    broken(thrown, proxied) {
      const suspects = proxied ? `${baseUrl} and the proxy in HTTPS_PROXY or HTTP_PROXY` : baseUrl;
      const remedy = `Try again shortly; if it lasts, the operator must check ${suspects}`;
      return error('UPSTREAM_UNAVAILABLE', `The connection to ${label} failed (${codeOf(thrown)}). ${remedy}.`);
    },
    unreadable(problem, cause) {
      const remedy = `The operator can check ${baseUrl} with \`wickgate doctor\``;
      return error('UPSTREAM_BAD_RESPONSE', `${label} sent a reply that ${problem}. ${remedy}.`, { cause });
    },
    breakerOpen: (waitMs) =>
      error('UPSTREAM_UNAVAILABLE', `${label} keeps failing, so the gateway is letting it rest. Try again shortly.`, {
        retryAfterSeconds: wholeSeconds(waitMs),
      }),
    budgetSpent({ name, window }, waitMs) {
      const remedy = window === 'month' ? 'The operator needs a larger plan' : `The operator can raise ${rate}`;
      const message = `The gateway's budget for ${label} (${name}) is used up. Try again later. ${remedy}.`;
      return error('UPSTREAM_RATE_LIMITED', message, { retryAfterSeconds: wholeSeconds(waitMs) });
    },
    shareSpent({ name }, waitMs) {
      const cause = `This caller has had its share of the gateway's budget for ${label} (${name})`;
      const message = `${cause}; the rest is kept for others (UPSTREAM_FAIR_SHARES). Try again later.`;
      return error('UPSTREAM_RATE_LIMITED', message, { retryAfterSeconds: wholeSeconds(waitMs) });
    },
    tooCostly: ({ name }) =>
      error('LIMIT_EXCEEDED', `This request costs more than the whole budget for ${label} (${name}). Ask for less.`),
    busy: () =>
      error(
        'UPSTREAM_RATE_LIMITED',
        `Too many requests are waiting for ${label}. Ask for less at once, or try again.`,
        {
          retryAfterSeconds: 1,
        },
      ),
    closed: () => error('UPSTREAM_UNAVAILABLE', 'The gateway is shutting down. Try again.'),
  };
}

export function withRetryAfter(
  { code, message, sourceName: source, retryable }: GatewayError,
  waitMs: number,
): GatewayError {
  return new GatewayError(code, message, { source, retryable, retryAfterSeconds: wholeSeconds(waitMs) });
}

/** Such as `ECONNREFUSED`. The message is of no use here, as it names the address. */
function codeOf(thrown: unknown): string {
  const code = systemCode(thrown);
  if (code === 'UND_ERR_SOCKET' || code === 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH') return 'it closed early';
  return /^[A-Z][A-Z\d_]{0,50}$/.test(code) ? code : 'protocol error';
}
