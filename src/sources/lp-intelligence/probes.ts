import { type OnchainRef, ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { PositionFacts } from '../../domain/position.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { poolId } from '../../domain/uniswap/pool-id.ts';
import { absent, type Probe, type ProbeResult, proved, provedBy, unproved } from '../probe.ts';
import type { OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import type { PositionCapabilities } from '../shared/capabilities/positions.ts';
import type { SwapCapabilities } from '../shared/capabilities/swaps.ts';
import { badResponse } from '../shared/wire.ts';
import { ETHEREUM as chain } from './api.ts';
import { SOURCE } from './errors.ts';

const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';
/** ETH/USDC at 0.05 %. A pool that is sure to have swaps puts the swap decoder to the test; a new one may not. */
const BUSY_POOL = poolId({ currency0: ZERO_ADDRESS, currency1: USDC, fee: 500, tickSpacing: 10, hooks: ZERO_ADDRESS });

const SWAPS_READ = 200;
/** The vendor has no list of positions, so they are sought among a few recent traders'. */
const MAX_ACCOUNTS = 10;
const NO_POSITION = 'no recent trader in the ETH/USDC pool holds a position';

function busiestFirst(accounts: readonly string[]): string[] {
  const countOf = (account: string): number => accounts.filter((other) => other === account).length;
  return accounts.toSorted((a, b) => countOf(b) - countOf(a));
}

export function createProbes(
  source: Omit<OnchainCapabilities, 'poolLookups'> &
    SwapCapabilities &
    Pick<PositionCapabilities, 'accountPositions' | 'positionFees'>,
): Probe[] {
  async function latestSwaps(call: Call): Promise<readonly SwapFacts[]> {
    return (await source.poolSwaps.page({ chain, address: BUSY_POOL }, null, SWAPS_READ, call)).value.rows;
  }

  async function poolSwaps(call: Call): Promise<ProbeResult> {
    const swaps = await latestSwaps(call);
    if (swaps.length === 0) return unproved('the ETH/USDC pool has no swap');
    if (swaps.some(({ zeroForOne }) => zeroForOne !== undefined)) return proved();
    throw badResponse(SOURCE, 'token0.raw: expected a signed amount');
  }

  /** Accounts that are known to exist. Without one, the route is still tried. */
  async function traders(call: Call): Promise<[OnchainRef, ...OnchainRef[]]> {
    const swaps = await latestSwaps(call).catch(() => []);
    const [first = ZERO_ADDRESS, ...others] = new Set(busiestFirst(swaps.flatMap(({ initiator }) => initiator ?? [])));
    return [{ chain, address: first }, ...others.slice(0, MAX_ACCOUNTS - 1).map((address) => ({ chain, address }))];
  }

  async function accountSwaps(call: Call): Promise<ProbeResult> {
    const [trader] = await traders(call);
    return provedBy(
      (await source.accountSwaps.page(trader, null, 1, call)).value.rows,
      'no account with a swap is known',
    );
  }

  async function somePosition(call: Call): Promise<PositionFacts | undefined> {
    for (const trader of await traders(call)) {
      const [position] = (await source.accountPositions.page(trader, null, 1, call)).value.rows;
      if (position) return position;
    }
    return undefined;
  }

  async function fees(call: Call): Promise<ProbeResult> {
    const position = await somePosition(call).catch(() => undefined);
    if (!position) return unproved(NO_POSITION);
    const found = await source.positionFees(position, call);
    return found?.value ? proved() : absent('the vendor has not deployed its route for fees');
  }

  return [
    { name: 'chains', run: async (call) => provedBy(await source.chains(call), 'Ethereum is not among its chains') },
    { name: 'pools', run: async (call) => provedBy((await source.pools.page({}, null, 1, call)).value.rows) },
    {
      name: 'tokens',
      run: async (call) => provedBy((await source.tokens.page({ address: USDC }, null, 1, call)).value.rows),
    },
    { name: 'pool swaps', run: poolSwaps },
    { name: 'account swaps', run: accountSwaps },
    { name: 'positions', run: async (call) => provedBy(await somePosition(call), NO_POSITION) },
    { name: 'position fees', run: fees },
  ];
}
