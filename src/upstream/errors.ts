import { type ErrorCode, type ErrorDetails, GatewayError, systemCode } from '../domain/errors.ts';
import { SECOND_MS, wholeSeconds } from '../domain/time.ts';
import { type ErrorMeaning, meaningOfStatus } from './error-table.ts';
import type { Budget, HttpProfile } from './http.ts';

/** What clients are told about one vendor. */
export interface VendorErrors {
  meaningOf(status: number): ErrorMeaning;
  refused(meaning: ErrorMeaning, status: number): GatewayError;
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

export function createVendorErrors({ source, label, secrets, server }: HttpProfile): VendorErrors {
  const error = (code: ErrorCode, message: string, details?: ErrorDetails): GatewayError =>
    new GatewayError(code, message, { source, ...details });
  const [baseUrl, rate] = [server?.variable ?? `${source}_BASE_URL`, `${source}_REQUESTS_PER_MINUTE`];

  return {
    meaningOf: (status) => meaningOfStatus(status, secrets.length > 0),
    refused({ code, cause, remedy, detail }, status) {
      const advice = remedy.replaceAll('<SOURCE>_BASE_URL', baseUrl).replaceAll('<SOURCE>', source);
      return error(code, `${label} ${cause} (${detail ?? `HTTP ${status}`}). ${advice}.`);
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

/** An error that waiting does not mend is not given a time to come back. */
export function withRetryAfter(error: GatewayError, waitMs: number): GatewayError {
  const { code, message, sourceName: source, retryable } = error;
  if (!retryable && error.retryAfterSeconds === undefined) return error;
  return new GatewayError(code, message, { source, retryable, retryAfterSeconds: wholeSeconds(waitMs) });
}

/** Such as `ECONNREFUSED`. The message is of no use here, as it names the address. */
function codeOf(thrown: unknown): string {
  const code = systemCode(thrown);
  if (code === 'UND_ERR_SOCKET' || code === 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH') return 'it closed early';
  return /^[A-Z][A-Z\d_]{0,50}$/.test(code) ? code : 'protocol error';
}
