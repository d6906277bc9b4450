import { type AddressKind, normalizeAddress, type OnchainRef } from '../../domain/address.ts';
import { findChain } from '../../domain/chains.ts';
import { badInput, type GatewayError } from '../../domain/errors.ts';

export function foreignId(what: string): GatewayError {
  return badInput(`This is not the id of any ${what}. Pass the \`id\` as it came.`);
}

/** Reads back what `refKey` wrote. Ids were once given out with Move addresses as typed, so those may be padded anyhow. */
export function parseRefKey(key: string, kind: AddressKind, what: string = kind): OnchainRef {
  const [, slug = '', written = ''] = /^([^:]+):(.+)$/s.exec(key) ?? [];
  const chain = findChain(slug);
  const address = chain?.slug === slug ? normalizeAddress(chain, written, kind) : null;
  if (!chain || address === null || (address !== written && chain.addressFormat !== 'move')) throw foreignId(what);
  return { chain, address };
}
