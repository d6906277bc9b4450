import { LRUCache } from 'lru-cache';
import { type OnchainRef, otherSpelling, refKey } from '../../../domain/address.ts';
import { GatewayError } from '../../../domain/errors.ts';

const MAX_REMEMBERED = 10_000;

/** Runs `load` with the address as the vendor spells it. An `UNKNOWN_MARKET` error counts as missing too. */
export type Respeller = <T>(
  ref: OnchainRef,
  load: (address: string) => Promise<T>,
  isMissing?: (answer: T) => boolean,
) => Promise<T>;

/**
 * CoinGecko files some Move addresses with their leading zeros and some without. One that it lacks in our spelling is
 * tried in the other, which is remembered if it works. Other addresses cost one request.
 */
export function createRespeller(): Respeller {
  const respelt = new LRUCache<string, true>({ max: MAX_REMEMBERED });
  return async (ref, load, isMissing) => {
    const other = otherSpelling(ref);
    if (other === undefined) return load(ref.address);
    if (!respelt.has(refKey(ref))) {
      try {
        const answer = await load(ref.address);
        if (!isMissing?.(answer)) return answer;
      } catch (error) {
        if (!(error instanceof GatewayError && error.code === 'UNKNOWN_MARKET')) throw error;
      }
    }
    const answer = await load(other);
    if (!isMissing?.(answer)) respelt.set(refKey(ref), true);
    return answer;
  };
}
