import { z } from 'zod';
import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { PoolFacts, Protocol, TokenFacts } from '../../domain/onchain.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import { feeRate, isDynamicFee } from '../../domain/uniswap/fees.ts';
import { poolId } from '../../domain/uniswap/pool-id.ts';
import { bytes32, evmAddress, tickSpacing, unsignedBigInteger } from '../shared/evm-wire.ts';
import { count, isoTimeAsMs, label, orUnknown, tokenDecimals } from '../shared/wire.ts';
import { ETHEREUM } from './api.ts';

export const UNISWAP_V4: Protocol = { slug: protocolSlug('uniswap_v4'), name: 'Uniswap V4' };

export const Token = z
  .object({
    address: evmAddress,
    symbol: orUnknown(label),
    name: orUnknown(label),
    decimals: orUnknown(tokenDecimals),
  })
  .transform((token): TokenFacts => ({ chain: ETHEREUM, ...token }));

export const created = { created_block: orUnknown(unsignedBigInteger), created_timestamp: orUnknown(isoTimeAsMs) };

const Wire = z.object({
  pool_id: bytes32,
  pool_manager: orUnknown(evmAddress),
  fee: orUnknown(count),
  tick_spacing: orUnknown(tickSpacing),
  hooks: orUnknown(evmAddress),
  token0: orUnknown(Token),
  token1: orUnknown(Token),
  ...created,
});

/** A null stands both for "no hook" and for "not stored". The id is a hash over the hook, so it tells them apart. */
function hookOf({ pool_id, hooks, token0, token1, fee, tick_spacing }: z.infer<typeof Wire>): string | undefined {
  if (hooks !== undefined || !token0 || !token1 || fee === undefined || tick_spacing === undefined) return hooks;
  const key = { currency0: token0.address, currency1: token1.address, fee, tickSpacing: tick_spacing };
  return poolId({ ...key, hooks: ZERO_ADDRESS }) === pool_id ? ZERO_ADDRESS : undefined;
}

function toPool(wire: z.infer<typeof Wire>): PoolFacts {
  const { fee, pool_manager: poolManager } = wire;
  return {
    chain: ETHEREUM,
    address: wire.pool_id,
    protocol: UNISWAP_V4,
    kind: 'V4',
    details: poolManager === undefined ? undefined : { kind: 'V4', poolManager },
    token0: wire.token0,
    token1: wire.token1,
    feeRate: fee === undefined ? undefined : (feeRate(fee) ?? undefined),
    dynamicFee: fee === undefined ? undefined : isDynamicFee(fee),
    hook: hookOf(wire),
    tickSpacing: wire.tick_spacing,
    createdAtMs: wire.created_timestamp,
    createdBlock: wire.created_block,
  };
}

/** An item of the pool list. */
export const Pool = Wire.extend({ token0: Token, token1: Token }).transform(toPool);

/** What a swap or a position says of its pool, which may be only the id. */
export const EmbeddedPool = Wire.transform(toPool);
