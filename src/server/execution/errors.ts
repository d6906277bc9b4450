import { type ExecutionResult, GraphQLError, type GraphQLFormattedError, Kind } from 'graphql';
import { GatewayError } from '../../domain/errors.ts';
import type { Logger } from '../../domain/telemetry.ts';

export interface ClientError extends GraphQLFormattedError {
  readonly extensions: { readonly code: string; readonly retryable: boolean; readonly retryAfterSeconds?: number };
}

/** What a client gets. It is plain data, ready for `JSON.stringify`. */
export interface Result {
  readonly data?: ExecutionResult['data'];
  readonly errors?: readonly ClientError[];
}

type RequestErrorCode = 'GRAPHQL_PARSE_FAILED' | 'GRAPHQL_VALIDATION_FAILED' | 'BAD_USER_INPUT';

const MAX_MESSAGE_LENGTH = 600;

/** graphql-js found fault with the document or its variables. */
export class InvalidRequest extends Error {
  readonly errors: readonly ClientError[];

  constructor(code: RequestErrorCode, errors: readonly GraphQLError[]) {
    super(code);
    this.errors = errors.map((error) => ({
      message: shorten(error.message),
      locations: error.locations,
      extensions: { code: gatewayErrorIn(error)?.code ?? code, retryable: false },
    }));
  }
}

/** graphql-js echoes a bad value in full, and gives the reason after it. */
function shorten(message: string): string {
  const half = MAX_MESSAGE_LENGTH / 2;
  return message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, half)}…${message.slice(-half)}` : message;
}

function gatewayErrorIn(error: unknown): GatewayError | undefined {
  if (error instanceof GraphQLError) return gatewayErrorIn(error.originalError);
  return error instanceof GatewayError ? error : undefined;
}

/** A null variable in a required argument is found only during execution, and is the client's mistake. */
function isBadArgument(error: unknown): error is GraphQLError {
  const kind = error instanceof GraphQLError ? error.nodes?.[0]?.kind : undefined;
  return kind === Kind.VARIABLE || kind === Kind.OBJECT || kind === Kind.LIST;
}

function disclose(error: unknown): ClientError | undefined {
  const known = gatewayErrorIn(error);
  if (known) {
    return {
      message: known.message,
      extensions: { ...known.extensions, code: known.code, retryable: known.retryable },
    };
  }
  if (!isBadArgument(error)) return undefined;
  return { message: shorten(error.message), extensions: { code: 'BAD_USER_INPUT', retryable: false } };
}

/** A `GatewayError` passes. Anything else is masked, and the first such is logged: one fault can fail 5,000 rows. */
export function toClientErrors(errors: readonly unknown[], requestId: string, logger: Logger): ClientError[] {
  let masked: ClientError | undefined;
  function mask(error: unknown): ClientError {
    if (masked) return masked;
    const { originalError: err = error, path } = error instanceof GraphQLError ? error : {};
    logger.error({ requestId, err, path }, 'Unexpected error');
    masked = {
      message: `The gateway failed unexpectedly. Its log has the cause under request id ${requestId}.`,
      extensions: { code: 'INTERNAL_SERVER_ERROR', retryable: false },
    };
    return masked;
  }

  return errors.flatMap((error) => {
    if (error instanceof InvalidRequest) return error.errors;
    const shown = disclose(error) ?? mask(error);
    return error instanceof GraphQLError ? { ...shown, locations: error.locations, path: error.path } : shown;
  });
}
