import { GatewayError } from '../../domain/errors.ts';

/** An id that was once good but names nothing any more is null, not an error. */
export async function nullIfUnknown<T>(lookup: Promise<T>): Promise<T | null> {
  try {
    return await lookup;
  } catch (error) {
    if (error instanceof GatewayError && error.code === 'UNKNOWN_MARKET') return null;
    throw error;
  }
}
