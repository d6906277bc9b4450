import { type ASTNode, GraphQLError, type GraphQLFormattedError, Kind } from 'graphql';
import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import type { Logger } from '../../domain/telemetry.ts';

/** What a client gets. It is plain data, ready for `JSON.stringify`. */
export interface ClientError extends GraphQLFormattedError {
  readonly extensions: { readonly code: string; readonly retryable: boolean; readonly retryAfterSeconds?: number };
}

const MAX_MESSAGE_LENGTH = 600;

/** How Yoga and its plugins ask for a status. `spec` marks one that holds only under GraphQL's own media type. */
const HttpWish = z.object({
  status: z.number().optional(),
  spec: z.boolean().optional(),
  headers: z.record(z.string(), z.string()).optional(),
});

const CODES_BY_STATUS: Readonly<Record<number, string>> = {
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  429: 'RATE_LIMITED',
};

export function httpWishOf(error: unknown): z.infer<typeof HttpWish> | undefined {
  return error instanceof GraphQLError ? HttpWish.safeParse(error.extensions.http).data : undefined;
}

/** graphql-js echoes a bad value in full, and gives the reason after it. */
function shorten(message: string): string {
  const half = MAX_MESSAGE_LENGTH / 2;
  return message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, half)}…${message.slice(-half)}` : message;
}

export function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

/** A null variable in a required argument is found only during execution, and is the client's mistake. */
function isBadArgument({ nodes }: GraphQLError): boolean {
  const kind = nodes?.[0]?.kind;
  return kind === Kind.VARIABLE || kind === Kind.OBJECT || kind === Kind.LIST;
}

function disclose(error: unknown): ClientError | undefined {
  const cause = causeOf(error);
  if (cause instanceof GatewayError) {
    // An error without a path is about a value in the request, and graphql-js says which.
    const message = error instanceof GraphQLError && !error.path ? shorten(error.message) : cause.message;
    return { message, extensions: { ...cause.extensions, code: cause.code, retryable: cause.retryable } };
  }
  if (!(error instanceof GraphQLError && cause instanceof GraphQLError)) return undefined;

  // What is left was raised on purpose: by graphql-js or Yoga about the request, or by an embedder's plugin.
  const { http, originalError: _, code: given, ...details } = error.extensions;
  if (error.path && !given && !http && !isBadArgument(error)) return undefined;
  const named = typeof given === 'string' && given !== 'BAD_REQUEST' ? given : undefined;
  const code = named ?? CODES_BY_STATUS[httpWishOf(error)?.status ?? 0] ?? 'BAD_USER_INPUT';
  return { message: shorten(error.message), extensions: { code, retryable: code === 'RATE_LIMITED', ...details } };
}

/** From the tokens, since the text of a long document is not kept. */
function locationsOf(nodes: readonly ASTNode[] | undefined): ClientError['locations'] {
  return nodes?.flatMap(({ loc }) => (loc ? { line: loc.startToken.line, column: loc.startToken.column } : []));
}

/** An error that was meant passes, and any other is masked. `logger` is left out for one like an earlier one. */
export function toClientError(error: unknown, requestId: string, logger: Logger | undefined): ClientError {
  const located = error instanceof GraphQLError ? error : undefined;
  let shown = disclose(error);
  if (!shown) {
    logger?.error({ requestId, err: causeOf(error), path: located?.path }, 'Unexpected error');
    const message = `The gateway failed unexpectedly. Its log has the cause under request id ${requestId}.`;
    shown = { message, extensions: { code: 'INTERNAL_SERVER_ERROR', retryable: false } };
  }
  return located ? { ...shown, locations: locationsOf(located.nodes) ?? located.locations, path: located.path } : shown;
}

/** Only the first masked error is logged, since one fault can fail every row. */
export function toClientErrors(errors: readonly unknown[], requestId: string, logger: Logger): ClientError[] {
  let logged = false;
  return errors.map((error) => {
    const shown = toClientError(error, requestId, logged ? undefined : logger);
    logged ||= shown.extensions.code === 'INTERNAL_SERVER_ERROR';
    return shown;
  });
}
