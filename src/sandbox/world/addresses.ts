import type { Chain } from '../../domain/chains.ts';
import type { Chance } from './chance.ts';

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';

function base58(length: number, random: () => number): string {
  return Array.from({ length }, () => BASE58[Math.floor(random() * BASE58.length)]).join('');
}

export function inventAddress(chance: Chance, chain: Chain, ...keys: (string | number)[]): string {
  if (chain.addressFormat === 'evm') return `0x${chance.hex(40, 'address', chain.slug, ...keys)}`;
  return base58(44, chance.stream('address', chain.slug, ...keys));
}

export function inventTransactionHash(chance: Chance, chain: Chain, ...keys: (string | number)[]): string {
  if (chain.addressFormat === 'evm') return `0x${chance.hex(64, 'transaction', chain.slug, ...keys)}`;
  return base58(88, chance.stream('transaction', chain.slug, ...keys));
}
