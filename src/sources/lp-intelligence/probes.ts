import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { PositionFacts } from '../../domain/position.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { poolId } from '../../domain/uniswap/pool-id.ts';
import type { OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import type { PositionCapabilities } from '../shared/capabilities/positions.ts';
import type { SwapCapabilities } from '../shared/capabilities/swaps.ts';
import { badResponse } from '../shared/wire.ts';
import type { Probe } from '../source.ts';
import { ETHEREUM as chain } from './api.ts';
import { SOURCE } from './errors.ts';

const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';
/** ETH/USDC at 0.05 %. A pool that is sure to have swaps puts the swap decoder to the test; a new one may not. */
const BUSY_POOL = poolId({ currency0: ZERO_ADDRESS, currency1: USDC, fee: 500, tickSpacing: 10, hooks: ZERO_ADDRESS });

export function createProbes(
  source: Omit<OnchainCapabilities, 'poolLookups'> & SwapCapabilities & PositionCapabilities,
): Probe[] {
  async function latestSwap(call: Call): Promise<SwapFacts> {
    const [swap] = (await source.poolSwaps.page({ chain, address: BUSY_POOL }, null, 1, call)).value.rows;
    if (!swap) throw badResponse(SOURCE, 'items: no swap in the ETH/USDC pool');
    if (swap.amountInRaw === undefined) throw badResponse(SOURCE, 'token0.raw: expected a signed amount');
    return swap;
  }

  async function trader(call: Call): Promise<{ chain: typeof chain; address: string }> {
    const swap = await latestSwap(call).catch(() => undefined);
    return { chain, address: swap?.initiator ?? ZERO_ADDRESS };
  }

  async function positionWithFees(call: Call): Promise<unknown> {
    const page = await source.accountPositions.page(await trader(call), null, 1, call);
    const position: PositionFacts | undefined = page.value.rows[0];
    return position && source.positionFees(position, call);
  }

  return [
    { name: 'chains', run: source.chains },
    { name: 'pools', run: (call) => source.pools.page({}, null, 1, call) },
    { name: 'tokens', run: (call) => source.tokens.page({ address: USDC }, null, 1, call) },
    { name: 'pool swaps', run: latestSwap },
    { name: 'account swaps', run: async (call) => source.accountSwaps.page(await trader(call), null, 1, call) },
    { name: 'positions and fees', run: positionWithFees },
  ];
}
