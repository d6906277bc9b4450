import { type AddressKind, normalizeAddress, type OnchainRef } from '../../domain/address.ts';
import { findChain } from '../../domain/chains.ts';
import { badInput, type GatewayError } from '../../domain/errors.ts';

export function foreignId(what: string): GatewayError {
  return badInput(`This is not the id of any ${what}. Pass the \`id\` as it came.`);
}

/** Reads back what `refKey` wrote, and nothing else: an object has one id. */
export function parseRefKey(key: string, kind: AddressKind, what: string = kind): OnchainRef {
  const [, slug = '', address = ''] = /^([^:]+):(.+)$/s.exec(key) ?? [];
  const chain = findChain(slug);
  if (chain?.slug !== slug || normalizeAddress(chain, address, kind) !== address) throw foreignId(what);
  return { chain, address };
}
