import type { Chain } from './chains.ts';
import { badInput, quoted } from './errors.ts';

/** A pool, token or account: the same entity whichever vendor reported it. */
export interface OnchainRef {
  readonly chain: Chain;
  /** In the form that `normalizeAddress` gives. */
  readonly address: string;
}

export type AddressKind = 'pool' | 'token' | 'account';

/** Stands for the native coin on EVM chains. */
export const ZERO_ADDRESS = `0x${'0'.repeat(40)}`;

interface Format {
  readonly pattern: RegExp;
  readonly wanted: string;
}

const FORMATS: Readonly<Record<Chain['addressFormat'], Format>> = {
  evm: { pattern: /^0x[\da-f]{40}$/, wanted: '0x and 40 hex digits' },
  base58: { pattern: /^[1-9A-HJ-NP-Za-km-z]{32,44}$/, wanted: '32 to 44 base58 characters' },
  move: { pattern: /^0x[\da-fA-F]{1,64}(?:::[\w:<>, ]{1,400})?$/, wanted: '0x and hex digits, or a Move type' },
  bitcoin: { pattern: /^[A-Za-z\d]{25,90}$/, wanted: '25 to 90 letters and digits' },
  opaque: { pattern: /^\w[\w.-]{0,199}$/, wanted: 'letters, digits, dots, dashes and underscores' },
};

const EVM_POOL: Format = {
  pattern: /^0x(?:[\da-f]{40}|[\da-f]{64})$/,
  wanted: '0x and 40 hex digits, or 64 for a Uniswap v4 pool id',
};

function formatOf(chain: Chain, kind: AddressKind): Format {
  return chain.addressFormat === 'evm' && kind === 'pool' ? EVM_POOL : FORMATS[chain.addressFormat];
}

/** Lower case on EVM chains and untouched elsewhere, where case is part of the address. Null if malformed. */
export function normalizeAddress(chain: Chain, text: string, kind: AddressKind): string | null {
  const address = chain.addressFormat === 'evm' ? text.trim().toLowerCase() : text.trim();
  return formatOf(chain, kind).pattern.test(address) ? address : null;
}

export function parseRef(chain: Chain, text: string, kind: AddressKind): OnchainRef {
  const address = normalizeAddress(chain, text, kind);
  if (address !== null) return { chain, address };
  throw badInput(`${quoted(text)} is no ${kind} address on ${chain.name}: expected ${formatOf(chain, kind).wanted}.`);
}

export function refKey(ref: OnchainRef): string {
  return `${ref.chain.slug}:${ref.address}`;
}
