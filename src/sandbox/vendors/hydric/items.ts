import { ZERO_ADDRESS } from '../../../domain/address.ts';
import { type Decimal, shiftPoint } from '../../../domain/decimal.ts';
import type { StatsWindow } from '../../../domain/onchain.ts';
import type { World, WorldPool, WorldToken } from '../../world/world.ts';
import { CHAIN_IDS } from './protocol.ts';

export const WINDOWS = { '24h': 'DAY_1', '7d': 'DAY_7', '30d': 'DAY_30', '90d': 'DAY_90' } as const;

export function idOf({ chain }: WorldPool | WorldToken): number {
  return chain.evmChainId ?? 0;
}

/** The vendor indexes concentrated-liquidity pools only. */
export function indexedPools(world: World): WorldPool[] {
  return world.pools.filter((pool) => pool.kind !== 'OTHER' && CHAIN_IDS.includes(idOf(pool)));
}

export function indexedTokens(world: World): WorldToken[] {
  return [...new Set(indexedPools(world).flatMap(({ token0, token1 }) => [token0, token1]))];
}

export function isWrappedNative({ symbol }: WorldToken): boolean {
  return symbol === 'WETH';
}

export function refItem(token: WorldToken): object {
  return { chainId: idOf(token), address: token.address };
}

export function tokenItem(token: WorldToken): object {
  const { decimals, name, symbol, logoUrl } = token;
  return { ...refItem(token), decimals, name, symbol, logoUrl };
}

export function protocolItem({ slug, name }: WorldPool['protocol']): object {
  return { id: slug, name, url: `https://${slug}.example/`, logoUrl: `https://logos.example/${slug}.png` };
}

export function priceUsd(world: World, token: WorldToken): number {
  return token.priced ? Number(world.price(world.usdSeries(token))) : 0;
}

function typedMetadata(world: World, pool: WorldPool): object {
  const contract = (role: string): string => `0x${world.hex(40, role, pool.chain.slug, pool.protocol.slug)}`;
  if (pool.kind === 'V4') {
    const onEthereum = idOf(pool) === 1;
    return {
      positionManagerAddress: onEthereum ? '0xbd216513d74c8cf14cf4747e6aaa6420ff64ee9e' : contract('positions'),
      poolManagerAddress: onEthereum ? '0x000000000004444c5dc75cb358380d2e3de08a90' : contract('pools'),
      permit2Address: contract('permit2'),
      stateViewAddress: onEthereum ? contract('state view') : null,
      hook: pool.hook && { address: pool.hook },
    };
  }
  const algebra = {
    deployer: ZERO_ADDRESS,
    version: '1.2.2',
    communityFeePercentage: 1.5,
    plugin: { address: contract('plugin'), config: 195 },
  };
  return { positionManagerAddress: contract('positions'), ...(pool.kind === 'ALGEBRA' && algebra) };
}

/** With `relabel`, the wrapped coin is shown as the native one, in the wrapped coin's place. */
export function poolItem(world: World, pool: WorldPool, relabel = false): object {
  const state = world.poolState(pool);
  const shown = (token: WorldToken): object =>
    tokenItem(
      relabel && isWrappedNative(token) ? { ...token, address: ZERO_ADDRESS, symbol: 'ETH', name: 'Ether' } : token,
    );
  const balance = (token: WorldToken, amount: Decimal): object => ({
    amount: Number(amount),
    amountUsd: Number(amount) * priceUsd(world, token),
    token: shown(token),
  });
  const stats = (window: StatsWindow): object => {
    const { volumeUsd, feesUsd, feeApr } = state.stats[window];
    const liquidityVolumeUsd = Number(volumeUsd) / 20;
    return {
      swapVolumeUsd: Number(volumeUsd),
      feesUsd: Number(feesUsd),
      yield: Number(shiftPoint(feeApr, 2)),
      liquidityVolumeUsd,
      netInflowUsd: liquidityVolumeUsd * (world.random('inflow', pool.address, window) - 0.5),
    };
  };

  return {
    chainId: idOf(pool),
    address: pool.address,
    type: pool.kind,
    protocol: protocolItem(pool.protocol),
    createdAtTimestamp: Math.floor(pool.createdAtMs / 1000),
    tokens: [shown(pool.token0), shown(pool.token1)],
    feeTier: { feeTierPercentage: pool.fee / 10_000, isDynamic: pool.dynamicFee },
    balance: {
      totalValueLockedUsd: Number(state.tvlUsd),
      tokens: [balance(pool.token0, state.amount0), balance(pool.token1, state.amount1)],
    },
    stats: Object.fromEntries(Object.entries(WINDOWS).map(([name, window]) => [`stats${name}`, stats(window)])),
    metadata: {
      latestSqrtPriceX96: String(state.sqrtPriceX96),
      latestTick: String(state.tick),
      tickSpacing: pool.tickSpacing,
      ...typedMetadata(world, pool),
    },
  };
}
