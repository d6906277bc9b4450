import { type ErrorCode, GatewayError } from '../domain/errors.ts';

const CODES: readonly ErrorCode[] = ['BAD_USER_INPUT', 'UNKNOWN_MARKET', 'SOURCE_NOT_CONFIGURED'];

/** Whether the fault lies in the symbol, so that everyone who asks for it gets the same error. */
export function namesNoMarket(error: unknown): error is GatewayError {
  return error instanceof GatewayError && CODES.includes(error.code);
}
