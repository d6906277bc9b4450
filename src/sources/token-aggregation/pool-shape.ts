import { z } from 'zod';
import type { Chain } from '../../domain/chains.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import type { PoolMarketData } from '../shared/capabilities/networks.ts';
import { evmAddress } from '../shared/evm-wire.ts';
import { label, orUnknown, unsignedDecimal } from '../shared/wire.ts';
import { amount, identity, poolAddress } from './shapes.ts';

/** Whether a pool's tokens are addresses or objects is not public. */
const Side = z.union([evmAddress.transform((value) => ({ address: value })), z.object(identity)]);

/** The vendor's `token0` is the base token: DODO orders its tokens by role and not by address. */
export const Pool = z.object({
  address: poolAddress,
  dex: orUnknown(label),
  token0: Side,
  token1: Side,
  tvl: amount,
  volume24h: amount,
  feeTier: amount,
  reserves: z.unknown().optional(),
});
export type Pool = z.output<typeof Pool>;

/** The keys of `reserves` are not public. These are the forms that leave no doubt about which token is which. */
const Reserves = z.union([
  z.tuple([unsignedDecimal, unsignedDecimal]),
  z.object({ token0: unsignedDecimal, token1: unsignedDecimal }).transform((both) => [both.token0, both.token1]),
  z
    .object({ reserve0: unsignedDecimal, reserve1: unsignedDecimal })
    .transform((both) => [both.reserve0, both.reserve1]),
]);

function baseSideOf({ token0, token1 }: Pool): 0 | 1 {
  return token0.address < token1.address ? 0 : 1;
}

export function toPoolFacts(chain: Chain, pool: Pool): PoolFacts {
  const { token0, token1, dex } = pool;
  const baseSide = baseSideOf(pool);
  const [low, high] = baseSide === 0 ? [token0, token1] : [token1, token0];
  const slug = dex && protocolSlug(dex);
  return {
    chain,
    address: pool.address,
    protocol: slug ? { slug, name: dex } : undefined,
    token0: { chain, ...low },
    token1: { chain, ...high },
    baseSide,
    tvlUsd: pool.tvl,
    statsDay1: pool.volume24h && { volumeUsd: pool.volume24h },
  };
}

export function toPoolMarketData(pool: Pool): PoolMarketData {
  const [base, quote] = Reserves.safeParse(pool.reserves).data ?? [];
  const [reserve0, reserve1] = baseSideOf(pool) === 0 ? [base, quote] : [quote, base];
  return { feeTier: pool.feeTier, reserve0, reserve1, reserves: pool.reserves };
}
