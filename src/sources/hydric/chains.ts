import { type Chain, parseChain } from '../../domain/chains.ts';

const OP_STACK_WETH = '0x4200000000000000000000000000000000000006';

const WRAPPED_NATIVE: ReadonlyMap<number | null, string> = new Map([
  [1, '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2'],
  [130, OP_STACK_WETH],
  [143, '0x3bd359c1119da7da1d913d1c4d2b7c461115433a'],
  [999, '0x5555555555555555555555555555555555555555'],
  [8453, OP_STACK_WETH],
  [9745, '0x6100e367285b01f48d07953803a2d8dca5d19873'],
  [534352, '0x5300000000000000000000000000000000000004'],
]);

/** The vendor has no route that lists them. */
export const HYDRIC_CHAINS: readonly Chain[] = [...WRAPPED_NATIVE.keys()].map((id) => parseChain(String(id)));

export function isCovered(chain: Chain): boolean {
  return WRAPPED_NATIVE.has(chain.evmChainId);
}

export function wrappedNative(chain: Chain): string | undefined {
  return WRAPPED_NATIVE.get(chain.evmChainId);
}

/** For a chain that is covered. */
export function chainId(chain: Chain): number {
  if (chain.evmChainId === null) throw new RangeError(`${chain.name} has no EVM id.`);
  return chain.evmChainId;
}

/** Why hydric cannot be asked about all of these chains; null if it can. */
export function refuseChains(...chains: (Chain | undefined)[]): string | null {
  const foreign = chains.find((chain) => chain && !isCovered(chain));
  if (!foreign) return null;
  return `it does not cover ${foreign.name}, only ${HYDRIC_CHAINS.map(({ slug }) => slug).join(', ')}`;
}
