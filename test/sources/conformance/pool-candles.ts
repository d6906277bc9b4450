import { floorToGrid } from '../../../src/domain/grid.ts';
import type { World, WorldPool } from '../../../src/sandbox/world/world.ts';
import type { Subject } from './suite/description.ts';

/** The USD candles of a pool's base token, whichever vendor serves them. */
export function poolSubject(choose: (pool: WorldPool) => boolean): Subject {
  const poolOf = (world: World) => world.pools.findLast(choose);
  return {
    market: (world) => `pool:${poolOf(world).chain.slug}:${poolOf(world).address}`,
    truth(world, grid, range) {
      const pool = poolOf(world);
      const fromMs = Math.max(range.fromMs, floorToGrid(grid, pool.createdAtMs));
      const candles = world.candles(world.usdSeries(pool.base), grid, { ...range, fromMs });
      return candles.map((candle) => ({ ...candle, volume: null, trades: null }));
    },
  };
}

export const majorPoolOn = (slug: string) => poolSubject((pool) => pool.major && pool.chain.slug === slug);
