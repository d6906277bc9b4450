import { HOUR_MS } from '../../domain/time.ts';
import { MAX_TICK } from '../../domain/uniswap/ticks.ts';
import { assetOf } from './assets.ts';
import { blockAt, timeOfBlock } from './blocks.ts';
import { type Chance, createChance } from './chance.ts';
import { quotePool } from './pool-state.ts';
import type { Prices } from './prices.ts';
import { isEthereumV4 } from './swaps.ts';
import { trueDecimals } from './tokens.ts';
import type { World, WorldPool, WorldPosition } from './world.ts';

/** Easy to type: `0x1111…`, `0x2222…`. The last one holds no position. */
export const ACCOUNTS: readonly string[] = ['1', '2', '3', '4'].map((digit) => `0x${digit.repeat(40)}`);
/** Wallets that only hold positions: 25 and 250 of them, half in v3. */
export const WALLET_OF_25 = `0x${'5'.repeat(40)}`;
export const WALLET_OF_250 = `0x${'6'.repeat(40)}`;

const HOLDERS = [...ACCOUNTS, WALLET_OF_25, WALLET_OF_250];
/** For each holder. */
const V4_POSITIONS = [8, 130, 20, 0, 13, 125];
const V3_POSITIONS = [4, 0, 0, 0, 12, 125];

const FIRST_MINT_MS = Date.UTC(2025, 11, 1);

export function createPositions(chance: Chance, prices: Prices, pools: readonly WorldPool[]): WorldPosition[] {
  return mint(chance, prices, pools.filter(isEthereumV4), V4_POSITIONS);
}

/** Only the chain knows of these: no vendor lists v3 positions. */
export function createV3Positions(world: World): WorldPosition[] {
  const pools = world.pools.filter(
    ({ chain, protocol }) => chain.slug === 'ethereum' && protocol.slug === 'uniswap-v3',
  );
  return mint(createChance(world.hex(16, 'v3 positions')), world, pools, V3_POSITIONS);
}

function mint(chance: Chance, prices: Prices, among: readonly WorldPool[], counts: readonly number[]): WorldPosition[] {
  // Oldest first, so that the first account's few positions are in the major pools.
  const pools = among.toReversed();
  const positions: WorldPosition[] = [];

  for (const [accountIndex, owner] of HOLDERS.entries()) {
    for (let i = 0; i < (counts[accountIndex] ?? 0); i++) {
      const pool = pools[i % pools.length];
      if (!pool) continue;
      const random = chance.stream('position', owner, i);
      const createdBlock = blockAt(pool.chain, FIRST_MINT_MS + positions.length * HOUR_MS);
      const createdAtMs = timeOfBlock(pool.chain, createdBlock);
      const { tick, usd0, usd1, sqrtPriceX96 } = quotePool(prices, pool, createdAtMs);
      const reach = (): number => assetOf(chance, pool.base.asset).volatility * 1e4 * (1 + 30 * random() ** 2);
      const snap = (value: number): number => Math.trunc(value / pool.tickSpacing) * pool.tickSpacing || 0;
      const fullRange = i % 7 === 6;
      const raw0 = (usd: number): number => (usd / usd0) * 10 ** trueDecimals(pool.token0);
      const raw1 = (usd: number): number => (usd / usd1) * 10 ** trueDecimals(pool.token1);
      const sizeUsd = 10 ** (3 + 2 * random());
      positions.unshift({
        pool,
        tokenId: BigInt(1000 + positions.length),
        owner,
        initiator: i % 5 === 4 ? (ACCOUNTS[accountIndex + 1] ?? owner) : owner,
        tickLower: fullRange ? snap(-MAX_TICK) : snap(tick - reach()) - pool.tickSpacing,
        tickUpper: fullRange ? snap(MAX_TICK) : snap(tick + reach()) + pool.tickSpacing,
        liquidity: BigInt(Math.round(raw1(sizeUsd) / (Number(sqrtPriceX96) / 2 ** 96))),
        fees0Raw: BigInt(Math.round(raw0(sizeUsd * 0.01 * random()))),
        fees1Raw: BigInt(Math.round(raw1(sizeUsd * 0.01 * random()))),
        createdAtMs,
        createdBlock,
      });
    }
  }
  return positions;
}
