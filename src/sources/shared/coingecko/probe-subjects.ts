import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import { parseChain } from '../../../domain/chains.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import { type Probe, provedBy } from '../../probe.ts';
import type { VendorPage } from '../capabilities/onchain.ts';

const ethereum = parseChain('ethereum');

/** Uniswap v3's WETH / USDC pool and USDC itself, which every index of Ethereum has. */
export const KNOWN_POOL: OnchainRef = { chain: ethereum, address: '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640' };
export const KNOWN_TOKEN: OnchainRef = { chain: ethereum, address: '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48' };

/** Fails on "not found" too, which for these two can only mean a wrong base URL. */
export function finds(name: string, load: (call: Call) => Promise<Sourced<unknown>>): Probe {
  return {
    name,
    async run(call) {
      const { value } = await load(call);
      if (value === null || (Array.isArray(value) && value.length === 0)) {
        throw new Error('The vendor has nothing for a well-known address. Check the base URL.');
      }
      return provedBy(value);
    },
  };
}

/** Proved by a row of a list's first page. */
export function lists(name: string, page: (call: Call) => Promise<Sourced<VendorPage<unknown>>>): Probe {
  return { name, run: async (call) => provedBy((await page(call)).value.rows) };
}
