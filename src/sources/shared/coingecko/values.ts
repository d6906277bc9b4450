import { z } from 'zod';
import { type AddressKind, normalizeAddress, type OnchainRef } from '../../../domain/address.ts';
import { CHAINS, type Chain } from '../../../domain/chains.ts';
import { shiftPoint, ZERO } from '../../../domain/decimal.ts';
import { badInput } from '../../../domain/errors.ts';
import { cleanText } from '../../../domain/foreign-text.ts';
import * as wire from '../wire.ts';

// GeckoTerminal serves CoinGecko's on-chain shapes and K-Line proxies them, so both adapters read them with this folder.
// Any number in them may be null or "NaN", whatever the vendor's specification says.

const MAX_DESCRIPTION_LENGTH = 4000;
const MAX_LIST_ITEMS = 100;

export const amount = wire.orUnknown(wire.unsignedDecimal);
export const signedAmount = wire.orUnknown(wire.decimal);
/** Zero stands for "no price", or for one that was rounded away. */
export const price = amount.transform((value) => (value === ZERO ? undefined : value));
export const percentAsFraction = signedAmount.transform((value) => value && shiftPoint(value, -2));
export const share = percentAsFraction.transform((value) =>
  Number(value) >= 0 && Number(value) <= 1 ? value : undefined,
);
export const count = wire.orUnknown(wire.count);
export const label = wire.orUnknown(wire.label);
export const link = wire.orUnknown(wire.httpUrl);
export const timeMs = wire.orUnknown(wire.isoTimeAsMs);
export const prose = wire.orUnknown(z.string().transform((text) => cleanText(text, MAX_DESCRIPTION_LENGTH)));

/** The readable items of a list that may be missing. */
export function listOf<T>(item: z.ZodType<T | undefined>): z.ZodType<T[]> {
  return z
    .array(item)
    .catch([])
    .transform((items) => items.filter((entry) => entry !== undefined).slice(0, MAX_LIST_ITEMS));
}

export const NETWORK_CHAINS: readonly Chain[] = CHAINS.filter(({ spellings }) => spellings.geckoNetwork);

export function hasNetwork({ chain }: Pick<OnchainRef, 'chain'>): boolean {
  return chain.spellings.geckoNetwork !== undefined;
}

export function networkOf(chain: Chain): string {
  if (chain.spellings.geckoNetwork) return chain.spellings.geckoNetwork;
  throw badInput(`${chain.name} is not among CoinGecko's networks that this gateway knows.`);
}

export function chainOfNetwork(network: string): Chain | undefined {
  return NETWORK_CHAINS.find(({ spellings }) => spellings.geckoNetwork === network);
}

export function refOn(chain: Chain, text: string, kind: AddressKind): OnchainRef | undefined {
  const address = normalizeAddress(chain, text, kind);
  return address === null ? undefined : { chain, address };
}

/** An id is `{network}_{address}`, and both parts may hold underscores, so the known part is taken off whole. */
export function networkInId(id: string, address: string): string | undefined {
  const ending = `_${address}`;
  return id.toLowerCase().endsWith(ending.toLowerCase()) ? id.slice(0, -ending.length) : undefined;
}

export function tokenInId(chain: Chain, id: string): OnchainRef | undefined {
  const prefix = `${networkOf(chain)}_`;
  return id.startsWith(prefix) ? refOn(chain, id.slice(prefix.length), 'token') : undefined;
}
