import type { Clock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import type { Timestamp } from '../domain/vendor-clock.ts';
import type { VendorErrors } from './errors.ts';
import { extentOf, type Failure, failureOf } from './failure.ts';
import type { Classification, Endpoint, HttpProfile, Reply, Usage } from './http.ts';
import { parseJson } from './json.ts';
import type { Redactor } from './redaction.ts';
import type { Body } from './reply-body.ts';
import { timestampOf } from './reply-time.ts';

export interface RouteReader<T> extends Pick<Endpoint<never, T>, 'classify'> {
  decode(reply: Reply): T;
}

/** Runs an adapter's code on a reply. Whatever that code throws comes out as a clean `GatewayError`. */
export interface ReplyReader {
  parse(body: Body, status: number): Pick<Reply, 'body' | 'text'>;
  timestamp(reply: Reply): Timestamp | undefined;
  usage(reply: Reply): readonly Usage[];
  read<T>(reply: Reply, body: Body, route: RouteReader<T>): { value: T } | Failure;
  /** Gives what `decode` returns, or the error. */
  attempt<T>(decode: () => T): { value: T } | { error: GatewayError };
}

const MAX_TEXT_LENGTH = 500;

export function createReplyReader(
  clock: Clock,
  profile: HttpProfile,
  errors: VendorErrors,
  redactor: Redactor,
): ReplyReader {
  function attempt<T>(read: () => T): { value: T } | { error: GatewayError } {
    try {
      return { value: read() };
    } catch (thrown) {
      if (thrown instanceof GatewayError) return { error: redactor.error(thrown) };
      return { error: errors.unreadable('has an unknown shape', redactor.describe(thrown)) };
    }
  }

  /** Usage and time are advice: one that cannot be read does not spoil the answer. */
  function advice<T>(read: () => T): T | undefined {
    const result = attempt(read);
    return 'value' in result ? result.value : undefined;
  }

  function classify(reply: Reply, body: Body, route: RouteReader<unknown>): NonNullable<Classification> {
    const succeeded = reply.status < 300;
    if (succeeded && body === 'too-large') return errors.unreadable('is larger than UPSTREAM_MAX_REPLY_MB allows');
    if (succeeded && body === 'undecodable') return errors.unreadable('cannot be decompressed');
    const verdict = attempt(() => route.classify?.(reply) ?? profile.classify?.(reply));
    if ('error' in verdict) return verdict.error;
    if (verdict.value) return verdict.value;
    if (!succeeded) return errors.meaningOf(reply.status);
    return reply.body === undefined ? errors.unreadable('is not JSON') : 'answer';
  }

  return {
    attempt,
    parse(body, status) {
      if (typeof body === 'string') return { body: undefined };
      const text = status < 400 ? redactor.reply(body.toString()) : redactor.refusal(body.toString());
      const json = parseJson(text);
      return json === undefined
        ? { body: json, text: redactor.refusal(text).slice(0, MAX_TEXT_LENGTH) }
        : { body: json };
    },
    timestamp: (reply) =>
      timestampOf(
        reply,
        advice(() => profile.readTime?.(reply)),
      ),
    usage: (reply) => advice(() => profile.readUsage?.(reply)) ?? [],
    read(reply, body, route) {
      const verdict = classify(reply, body, route);
      const result = verdict === 'answer' ? attempt(() => route.decode(reply)) : { error: verdict };
      if ('value' in result) return result;
      const { error } = result;
      return error instanceof GatewayError
        ? failureOf(redactor.error(error), extentOf(error, reply), reply, clock.now())
        : failureOf(redactor.error(errors.refused(error, reply.status)), error, reply, clock.now());
    },
  };
}
