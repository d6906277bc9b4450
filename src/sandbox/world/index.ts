import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import type { Clock } from '../../domain/clock.ts';
import { SPOT_MARKETS } from './assets.ts';
import { blockAt } from './blocks.ts';
import { createChance } from './chance.ts';
import { poolState, usdSeries } from './pool-state.ts';
import { createPools } from './pools.ts';
import { ACCOUNTS, createPositions } from './positions.ts';
import { createPrices } from './prices.ts';
import { createSwaps } from './swaps.ts';
import { createTokens } from './tokens.ts';
import type { World } from './world.ts';

export function createWorld(clock: Clock, seed = 'wickgate'): World {
  const chance = createChance(seed);
  const prices = createPrices(chance, clock);
  const tokens = createTokens(chance);
  const pools = createPools(chance, tokens);
  let positions: World['positions'] | undefined;
  return {
    ...prices,
    ...createSwaps(chance, clock, prices, { pools, accounts: ACCOUNTS }),
    random: chance.random,
    hex: chance.hex,
    spotMarkets: SPOT_MARKETS,
    tokens,
    pools,
    findToken: finder(tokens),
    findPool: finder(pools),
    usdSeries,
    poolState: (pool) => poolState(chance, prices, pool, clock.now()),
    blockAt,
    accounts: ACCOUNTS,
    // Most of the cost of making a world, and most runs never look at one.
    get positions() {
      positions ??= createPositions(chance, prices, pools);
      return positions;
    },
  };
}

/** Like the vendors, it ignores case on EVM chains only. */
function finder<T extends OnchainRef>(entities: readonly T[]): (chain: Chain, address: string) => T | undefined {
  const byKey = new Map(entities.map((entity) => [refKey(entity), entity]));
  return (chain, address) =>
    byKey.get(refKey({ chain, address: chain.evmChainId === null ? address : address.toLowerCase() }));
}
