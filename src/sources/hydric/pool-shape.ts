import { z } from 'zod';
import { ZERO_ADDRESS } from '../../domain/address.ts';
import { shiftPoint, ZERO } from '../../domain/decimal.ts';
import {
  POOL_KINDS,
  type PoolBalance,
  type PoolDetails,
  type PoolFacts,
  type PoolKind,
  type PoolStats,
  type TokenFacts,
} from '../../domain/onchain.ts';
import { priceFromSqrt } from '../../domain/uniswap/prices.ts';
import { bytes32, evmAddress, sqrtPriceX96, tick, tickSpacing } from '../shared/evm-wire.ts';
import { count, decimal, label, orUnknown, unixSecondsAsMs, unsignedDecimal } from '../shared/wire.ts';
import { wrappedNative } from './chains.ts';
import { KnownChain, ProtocolRow, Token } from './shapes.ts';

const usd = orUnknown(unsignedDecimal);
const contract = orUnknown(evmAddress);
const percent = unsignedDecimal.transform((value) => shiftPoint(value, -2));
/** Anything over 100 % is not a fee: v4's dynamic-fee flag would read as 838 %. */
const share = orUnknown(percent.refine((fraction) => Number(fraction) <= 1));

const Stats = orUnknown(
  z
    .object({
      swapVolumeUsd: usd,
      feesUsd: usd,
      liquidityVolumeUsd: usd,
      netInflowUsd: orUnknown(decimal),
      yield: orUnknown(percent),
    })
    .transform(
      ({ swapVolumeUsd, yield: feeApr, ...rest }): PoolStats => ({ volumeUsd: swapVolumeUsd, feeApr, ...rest }),
    ),
);

const Balance = z.object({ amount: orUnknown(unsignedDecimal), amountUsd: usd }).transform(
  // Tokens that are held but valued at 0 have no price.
  ({ amount, amountUsd }): PoolBalance => ({
    amount,
    valueUsd: amountUsd === ZERO && amount !== ZERO ? undefined : amountUsd,
  }),
);

const Metadata = z.object({
  latestSqrtPriceX96: orUnknown(sqrtPriceX96),
  latestTick: orUnknown(tick),
  tickSpacing: orUnknown(tickSpacing),
  positionManagerAddress: contract,
  poolManagerAddress: contract,
  permit2Address: contract,
  stateViewAddress: contract,
  hook: orUnknown(z.object({ address: evmAddress }).nullable()),
  deployer: contract,
  version: orUnknown(label),
  communityFeePercentage: share,
  plugin: orUnknown(z.object({ address: evmAddress, config: orUnknown(count) })),
});

function detailsOf(kind: PoolKind, metadata: z.infer<typeof Metadata>): PoolDetails {
  const positionManager = metadata.positionManagerAddress;
  if (kind === 'V4') {
    const { poolManagerAddress: poolManager, permit2Address: permit2, stateViewAddress: stateView } = metadata;
    return { kind, positionManager, poolManager, permit2, stateView };
  }
  if (kind === 'ALGEBRA') {
    const { deployer, version, communityFeePercentage: communityFeeRate, plugin } = metadata;
    return { kind, positionManager, deployer, version, communityFeeRate, plugin };
  }
  return { kind, positionManager };
}

/**
 * Searches ask the vendor not to relabel the wrapped coin as the native one. Should it do so anyway, the place gives it
 * away: the native coin can only be token0 of a v4 pool.
 */
function undoRelabel(token: TokenFacts, canBeNative: boolean): TokenFacts {
  const wrapped = token.address === ZERO_ADDRESS && !canBeNative ? wrappedNative(token.chain) : undefined;
  return wrapped ? { chain: token.chain, address: wrapped } : token;
}

const Wire = z.object({
  chainId: KnownChain,
  address: z.union([evmAddress, bytes32]),
  // The vendor may add types, and such a pool is still a pool.
  type: orUnknown(z.enum(POOL_KINDS)),
  protocol: orUnknown(ProtocolRow),
  createdAtTimestamp: orUnknown(unixSecondsAsMs),
  tokens: z.tuple([Token, Token]),
  feeTier: z.object({ feeTierPercentage: share, isDynamic: orUnknown(z.boolean()) }),
  balance: z.object({ totalValueLockedUsd: usd, tokens: orUnknown(z.tuple([Balance, Balance])) }),
  stats: z.object({ stats24h: Stats, stats7d: Stats, stats30d: Stats, stats90d: Stats }),
  metadata: Metadata,
});

export const Pool = Wire.transform(({ type: kind, tokens, feeTier, balance, stats, metadata, ...pool }): PoolFacts => {
  const root = metadata.latestSqrtPriceX96;
  const [decimals0, decimals1] = tokens.map(({ decimals }) => decimals);
  const priced = root !== undefined && decimals0 !== undefined && decimals1 !== undefined;
  return {
    chain: pool.chainId,
    address: pool.address,
    protocol: pool.protocol,
    kind,
    details: kind && detailsOf(kind, metadata),
    token0: undoRelabel(tokens[0], kind === 'V4' || kind === undefined),
    token1: undoRelabel(tokens[1], false),
    feeRate: feeTier.feeTierPercentage,
    dynamicFee: feeTier.isDynamic,
    hook: kind === 'V4' && metadata.hook === null ? ZERO_ADDRESS : metadata.hook?.address,
    tickSpacing: metadata.tickSpacing,
    // Without a price, the tick is a placeholder 0.
    tick: root === undefined ? undefined : metadata.latestTick,
    sqrtPriceX96: root,
    price: priced ? priceFromSqrt(root, decimals0, decimals1) : undefined,
    tvlUsd: balance.totalValueLockedUsd,
    balance0: balance.tokens?.[0],
    balance1: balance.tokens?.[1],
    statsDay1: stats.stats24h,
    statsDay7: stats.stats7d,
    statsDay30: stats.stats30d,
    statsDay90: stats.stats90d,
    createdAtMs: pool.createdAtTimestamp || undefined,
  };
});
