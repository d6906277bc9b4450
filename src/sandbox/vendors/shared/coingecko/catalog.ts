import { normalizeAddress, type OnchainRef } from '../../../../domain/address.ts';
import { CHAINS, type Chain } from '../../../../domain/chains.ts';
import { ceilToGrid, type Grid } from '../../../../domain/grid.ts';
import type { TimeRange } from '../../../../domain/time.ts';
import type { World, WorldCandle, WorldPool, WorldToken } from '../../../world/world.ts';

// How CoinGecko names and finds the things of the world. GeckoTerminal and K-Line both report from this catalog.

export function chainOf(network: string | undefined): Chain | undefined {
  return CHAINS.find(({ spellings }) => network !== undefined && spellings.geckoNetwork === network);
}

export function idOf({ chain, address }: OnchainRef): string {
  return `${chain.spellings.geckoNetwork}_${address}`;
}

/** Ethereum's oldest dexes have ids with underscores, later ones carry their chain's name, and some follow no rule. */
export function dexIdOf({ chain, protocol, kind }: WorldPool): string {
  if (chain.evmChainId === null) return protocol.slug;
  if (protocol.slug === 'aerodrome-v3') return 'aerodrome-slipstream';
  if (protocol.slug === 'uniswap-v3' && chain.slug === 'polygon') return 'uniswap_v3_polygon_pos';
  const isOld = chain.slug === 'ethereum' && kind !== 'V4';
  return isOld ? protocol.slug.replaceAll('-', '_') : `${protocol.slug}-${chain.slug}`;
}

export function poolAt(world: World, chain: Chain | undefined, address = ''): WorldPool | undefined {
  return chain && world.findPool(chain, normalizeAddress(chain, address, 'pool') ?? '');
}

export function tokenAt(world: World, chain: Chain | undefined, address = ''): WorldToken | undefined {
  return chain && world.findToken(chain, normalizeAddress(chain, address, 'token') ?? '');
}

export function coinIdOf(token: WorldToken): string | null {
  return token.priced && token.logoUrl?.startsWith('http') ? token.asset.toLowerCase() : null;
}

/** The USD candles of one side, oldest first, from the first period that the pool lived through whole. */
export function poolCandles(
  world: World,
  pool: WorldPool,
  side: string | null,
  grid: Grid,
  range: TimeRange,
): WorldCandle[] {
  const token = side === 'quote' ? pool.quote : pool.base;
  const fromMs = Math.max(range.fromMs, ceilToGrid(grid, pool.createdAtMs));
  return token.priced ? world.candles(world.usdSeries(token), grid, { ...range, fromMs }) : [];
}
