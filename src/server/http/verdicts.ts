import { isAsyncIterable, processRegularResult } from 'graphql-yoga';
import { badInput } from '../../domain/errors.ts';
import { type ClientError, causeOf, httpWishOf } from '../execution/errors.ts';
import type { GatewayPlugin, Operation } from '../execution/operation.ts';
import { forYoga, type Outcomes } from '../execution/outcomes.ts';
import { GRAPHQL_TYPE, HttpRefusal, jsonTypeFor } from './replies.ts';

export interface Verdict {
  readonly status: number;
  readonly headers: Record<string, string>;
}

/** The status for a refusal that is about the caller or the gateway. Undefined for one about the operation. */
function guardStatus({ code, retryable }: ClientError['extensions']): number | undefined {
  if (code === 'UNAUTHENTICATED') return 401;
  if (code === 'FORBIDDEN') return 403;
  if (code === 'INTERNAL_SERVER_ERROR') return retryable ? 503 : 500;
  return retryable ? 429 : undefined;
}

/** `error` is the refusal as it was raised. Without a status of its own, it gets `otherwise`. */
export function refusalVerdict(error: unknown, { extensions }: ClientError, otherwise: number): Verdict {
  const cause = causeOf(error);
  const exact = cause instanceof HttpRefusal ? cause : undefined;
  const wish = httpWishOf(error);
  const status = exact?.status ?? (wish?.spec ? undefined : wish?.status) ?? guardStatus(extensions) ?? otherwise;
  const headers: Record<string, string> = { 'cache-control': 'no-store' };
  for (const [name, value] of Object.entries(wish?.headers ?? {})) headers[name.toLowerCase()] = value;
  if (exact?.allow) headers.allow = exact.allow;
  if (extensions.retryAfterSeconds !== undefined) headers['retry-after'] = String(extensions.retryAfterSeconds);
  if (status === 401) headers['www-authenticate'] ??= 'Bearer';
  if (status === 503) headers.connection = 'close';
  return { status, headers };
}

/** Undefined for an operation that ran, and for a subscription that was let in but could not start. */
export function verdictOf(
  { result, firstError, admitted, definition }: Operation,
  accept: string | undefined,
): Verdict | undefined {
  const shown = result?.errors?.[0];
  if (!shown || result.data !== undefined || (admitted?.type === 'subscription' && !httpWishOf(firstError)))
    return undefined;
  const isMalformed =
    !definition && httpWishOf(firstError)?.status === 400 && shown.extensions.code === 'BAD_USER_INPUT';
  // Only under its own media type does the specification let an invalid operation have a failing status.
  return refusalVerdict(firstError, shown, isMalformed || jsonTypeFor(accept) === GRAPHQL_TYPE ? 400 : 200);
}

/** Gives Yoga's response the status that fits a refusal, and concludes the refusals that were thrown. */
export function useHttpVerdicts({ conclude }: Outcomes): GatewayPlugin {
  return {
    onRequestParse({ request: { method }, requestParser, setRequestParser }) {
      if (method !== 'GET' || !requestParser) return;
      // Yoga would take this for a fault of its own.
      setRequestParser((request) => {
        try {
          return requestParser(request);
        } catch {
          throw new HttpRefusal(400, badInput('`variables` and `extensions` in a URL must be JSON.'));
        }
      });
    },
    onResultProcess({ result, request, setResult, setResultProcessor, serverContext: { wickgate: operation } }) {
      if (isAsyncIterable(result)) return;
      if (Array.isArray(result)) {
        return setResult(
          result.map((one, i) => {
            const member = operation.batch?.[i] ?? operation;
            return member.result ? one : forYoga(conclude(member, one));
          }),
        );
      }
      const shown = operation.result ? result : forYoga(conclude(operation, result));
      const accept = request.headers.get('accept') ?? undefined;
      const { status = 200, headers = {} } = verdictOf(operation, accept) ?? {};
      if (!shown.errors) return;
      setResult({ ...shown, extensions: { ...shown.extensions, http: { status, headers } } });
      // A client that asked for a stream looks at the status first, and then for JSON.
      if (status !== 200)
        setResultProcessor(processRegularResult, (jsonTypeFor(accept) ?? 'application/json').replace(/;.*/, ''));
    },
  };
}
