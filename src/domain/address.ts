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
  move: { pattern: /^0x[\da-fA-F]{1,64}(?:::[\w:<>, ]{1,600})?$/, wanted: '0x and hex digits, or a Move type' },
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

/** An address inside a Move type, or on its own. A module or struct name never starts with a digit. */
const MOVE_ADDRESS = /\b0x([\da-fA-F]{1,64})\b/g;
/** The system's own addresses, such as `0x2` and `0xdee9`, are written short by everyone. */
const MAX_SYSTEM_DIGITS = 4;

function shortHex(digits: string): string {
  return digits.toLowerCase().replace(/^0+(?=.)/, '');
}

function canonicalForm({ addressFormat }: Chain, text: string): string {
  if (addressFormat === 'evm') return text.toLowerCase();
  if (addressFormat !== 'move') return text;
  return text.replace(MOVE_ADDRESS, (_, digits: string) => {
    const short = shortHex(digits);
    return `0x${short.length <= MAX_SYSTEM_DIGITS ? short : short.padStart(64, '0')}`;
  });
}

/**
 * The one spelling of an address; null if it is malformed. EVM addresses are in lower case. So are those of Move
 * chains, which are numbers and are padded to 64 digits, the system's aside. Elsewhere case is part of the address.
 */
export function normalizeAddress(chain: Chain, text: string, kind: AddressKind): string | null {
  const address = canonicalForm(chain, text.trim());
  return formatOf(chain, kind).pattern.test(address) ? address : null;
}

/** A Move address with no padding or with all of it, whichever is not ours. A vendor may file it under that alone. */
export function otherSpelling({ chain, address }: OnchainRef): string | undefined {
  if (chain.addressFormat !== 'move') return undefined;
  const padded = (width: number): string =>
    address.replace(MOVE_ADDRESS, (_, digits: string) => `0x${shortHex(digits).padStart(width, '0')}`);
  return [padded(1), padded(64)].find((spelling) => spelling !== address);
}

export function parseRef(chain: Chain, text: string, kind: AddressKind): OnchainRef {
  const address = normalizeAddress(chain, text, kind);
  if (address !== null) return { chain, address };
  throw badInput(`${quoted(text)} is no ${kind} address on ${chain.name}: expected ${formatOf(chain, kind).wanted}.`);
}

export function refKey(ref: OnchainRef): string {
  return `${ref.chain.slug}:${ref.address}`;
}
