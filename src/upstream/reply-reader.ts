import { type ErrorCode, GatewayError } from '../domain/errors.ts';
import type { Sign } from './circuit-breaker.ts';
import type { VendorErrors } from './errors.ts';
import type { Endpoint, HttpProfile, Reply, Usage } from './http.ts';
import { parseJson } from './json.ts';
import type { Redactor } from './redaction.ts';
import type { Body } from './reply-body.ts';

/** Runs an adapter's code on a reply. Whatever that code throws comes out as a clean `GatewayError`. */
export interface ReplyReader {
  parse(body: Body): unknown;
  usage(reply: Reply): readonly Usage[];
  /** Undefined if the reply is an answer. */
  errorIn(reply: Reply, body: Body, classify: Endpoint<never, unknown>['classify']): GatewayError | undefined;
  /** Gives what `decode` returns, or the error. */
  attempt<T>(decode: () => T): { value: T } | { error: GatewayError };
}

export function createReplyReader(profile: HttpProfile, errors: VendorErrors, redactor: Redactor): ReplyReader {
  function attempt<T>(read: () => T): { value: T } | { error: GatewayError } {
    try {
      return { value: read() };
    } catch (thrown) {
      if (thrown instanceof GatewayError) return { error: redactor.error(thrown) };
      return { error: errors.unreadable('has an unknown shape', redactor.describe(thrown)) };
    }
  }

  return {
    attempt,
    parse: (body) => (typeof body === 'string' ? undefined : parseJson(redactor.reply(body.toString()))),
    usage(reply) {
      // Usage is advice: a header that cannot be read does not spoil the answer.
      const usage = attempt(() => profile.readUsage?.(reply) ?? []);
      return 'value' in usage ? usage.value : [];
    },
    errorIn(reply, body, classify) {
      const succeeded = reply.status < 300;
      if (succeeded && body === 'too-large') return errors.unreadable('is larger than UPSTREAM_MAX_REPLY_MB allows');
      if (succeeded && body === 'undecodable') return errors.unreadable('cannot be decompressed');
      const verdict = attempt(() => classify?.(reply) ?? profile.classify?.(reply));
      if ('error' in verdict) return verdict.error;
      if (verdict.value) return verdict.value === 'answer' ? undefined : redactor.error(verdict.value);
      if (!succeeded) return errors.status(reply.status);
      return reply.body === undefined ? errors.unreadable('is not JSON') : undefined;
    },
  };
}

/** These stand for the key or the address. A 403 often concerns one route only. */
const LOCKOUT_STATUSES = [401, 402, 418, 451];
const CALLERS_FAULTS: readonly ErrorCode[] = ['BAD_USER_INPUT', 'UNKNOWN_MARKET', 'LIMIT_EXCEEDED'];

export function signOf({ code, retryable, retryAfterSeconds }: GatewayError, { status }: Reply): Sign {
  if (CALLERS_FAULTS.includes(code)) return 'answered';
  if (code === 'UPSTREAM_UNAVAILABLE' && retryable) return 'failed';
  const barred = code === 'UPSTREAM_DENIED' && retryAfterSeconds !== undefined;
  return barred || LOCKOUT_STATUSES.includes(status) ? 'locked-out' : 'troubled';
}
