import { optionalSetting, type Settings } from '../../config/setting.ts';
import { listOf } from '../../config/value-types.ts';
import type { OnchainRef } from '../../domain/address.ts';
import { type Chain, findChain } from '../../domain/chains.ts';
import type { Interval } from '../../domain/grid.ts';
import type { PoolSide } from '../shared/capabilities/candles.ts';

/** Weeks, months and years are rolled up from days, since the vendor does not say how it aligns its own. */
export const INTERVAL_NAMES: Partial<Record<Interval, string>> = {
  SECOND_1: '1s',
  MINUTE_1: '1m',
  MINUTE_15: '15m',
  HOUR_1: '1h',
  HOUR_4: '4h',
  DAY_1: '1d',
};

export function intervalName(interval: Interval): string {
  const name = INTERVAL_NAMES[interval];
  if (name === undefined) throw new RangeError(`K-Line has no ${interval} candles.`);
  return name;
}

const OTHER_CHAIN_TYPES: Readonly<Record<string, string>> = { solana: 'svm', sui: 'move', aptos: 'move', tron: 'tvm' };

export const CHAIN_IDS_SETTING = optionalSetting({
  name: 'KLINE_CHAIN_IDS',
  description:
    'The `chain_id` under which your pools on non-EVM chains are registered, as in `solana:101,sui:784`. K-Line ' +
    'requires one and documents none. Without this, it is read from the list of pools where that is exposed, and ' +
    '`registerPool` refuses such a chain.',
  type: listOf({
    wanted: `one of ${Object.keys(OTHER_CHAIN_TYPES).join(', ')}, a colon and a positive number`,
    parse(text): [slug: string, id: number] | undefined {
      const [, name = '', id] = /^([\w-]+):([1-9]\d{0,14})$/.exec(text) ?? [];
      const slug = findChain(name)?.slug;
      return slug && OTHER_CHAIN_TYPES[slug] ? [slug, Number(id)] : undefined;
    },
  }),
});

/** One side of a pool, in the fields that the candle route, the socket and the registration share. */
export type SeriesId = Readonly<{ chain_type: string; chain_id: number; pool_address: string; token: PoolSide }>;

/** Null on a chain whose id at K-Line is not known. */
export type SeriesNamer = (pool: OnchainRef, side: PoolSide) => SeriesId | null;

export function hasChainType({ evmChainId, slug }: Chain): boolean {
  return evmChainId !== null || slug in OTHER_CHAIN_TYPES;
}

export function seriesIdOf({ chain, address }: OnchainRef, side: PoolSide, chainId: number): SeriesId {
  return { chain_type: OTHER_CHAIN_TYPES[chain.slug] ?? 'evm', chain_id: chainId, pool_address: address, token: side };
}

export function seriesNamer(settings: Settings): SeriesNamer {
  const configuredIds = new Map(settings.get(CHAIN_IDS_SETTING));
  return (pool, side) => {
    const id = pool.chain.evmChainId ?? configuredIds.get(pool.chain.slug);
    return id === undefined ? null : seriesIdOf(pool, side, id);
  };
}

export function seriesKey(series: SeriesId): string {
  return `${series.chain_type}:${series.chain_id}:${series.pool_address}:${series.token}`;
}
