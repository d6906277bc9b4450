import { z } from 'zod';
import { ZERO_ADDRESS } from '../../../domain/address.ts';
import { POOL_KINDS } from '../../../domain/onchain.ts';
import type { VendorContext } from '../../vendor.ts';
import type { WorldPool, WorldToken } from '../../world/world.ts';
import { basketMembers } from './baskets.ts';
import { idOf, indexedPools, isWrappedNative, poolItem, protocolItem, WINDOWS } from './items.ts';
import { CHAIN_IDS, cut, direction, paging, Refusal, type Routes, supportedChain, validated } from './protocol.ts';

const Tokens = z.array(z.object({ chainId: z.int(), address: z.string().toLowerCase() })).default([]);
const Baskets = z.array(z.strictObject({ basketId: z.string(), chainIds: z.array(z.int()).optional() })).default([]);
const Slugs = z.array(z.string()).default([]);
const Kinds = z.array(z.enum(POOL_KINDS)).default([]);

const Search = z
  .strictObject({
    tokensA: Tokens,
    tokensB: Tokens,
    basketsA: Baskets,
    basketsB: Baskets,
    filters: z
      .strictObject({
        minimumTotalValueLockedUsd: z.number().min(0).default(0),
        protocols: Slugs,
        blockedProtocols: Slugs,
        poolTypes: Kinds,
        blockedPoolTypes: Kinds,
      })
      .prefault({}),
    config: z
      .strictObject({
        ...paging,
        orderBy: z
          .strictObject({
            field: z.enum(['tvl', 'yield']).default('tvl'),
            direction,
            timeframe: z.enum(['24h', '7d', '30d', '90d']).default('24h'),
          })
          .prefault({}),
        useWrappedForNative: z.boolean().default(true),
        parseWrappedToNative: z.enum(['AUTO', 'ALWAYS', 'NEVER']).default('AUTO'),
      })
      .prefault({}),
  })
  .refine(({ tokensA, basketsA }) => tokensA.length + basketsA.length > 0, 'tokensA or basketsA is required');

/** An allow list switches the block list off. */
function passes(value: string, allow: readonly string[], block: readonly string[]): boolean {
  return allow.length > 0 ? allow.includes(value) : !block.includes(value);
}

export function poolRoutes({ world, readings }: VendorContext): Routes {
  const indexed = indexedPools(world);

  function side(tokens: z.infer<typeof Tokens>, baskets: z.infer<typeof Baskets>): Set<string> {
    const invalid = tokens.find(
      ({ chainId, address }) => !CHAIN_IDS.includes(chainId) || !/^0x[\da-f]{40}$/.test(address),
    );
    if (invalid) throw new Refusal(400, 'INVALID_BLOCKCHAIN_ADDRESS', 'Bad token', { invalidAddresses: [invalid] });
    const members = baskets.flatMap(({ basketId, chainIds }) =>
      basketMembers(world, basketId, chainIds?.map(supportedChain) ?? CHAIN_IDS),
    );
    return new Set([
      ...tokens.map(({ chainId, address }) => `${chainId}:${address}`),
      ...members.map((token) => `${idOf(token)}:${token.address}`),
    ]);
  }

  function search({ filters, config, ...body }: z.infer<typeof Search>): object {
    const badId = filters.protocols.find((id) => !/^[a-z\d]+(?:-[a-z\d]+)*$/.test(id));
    if (badId !== undefined) throw new Refusal(400, 'INVALID_PROTOCOL_ID', `${badId} is not in kebab case`);
    const [a, b] = [side(body.tokensA, body.basketsA), side(body.tokensB, body.basketsB)];
    const isIn = (wanted: Set<string>, token: WorldToken): boolean =>
      wanted.has(`${idOf(token)}:${token.address}`) ||
      (config.useWrappedForNative && isWrappedNative(token) && wanted.has(`${idOf(token)}:${ZERO_ADDRESS}`));
    const anyOther = body.tokensB.length + body.basketsB.length === 0;
    const pairs = (one: WorldToken, other: WorldToken): boolean => isIn(a, one) && (anyOther || isIn(b, other));

    const { field, direction, timeframe } = config.orderBy;
    const ranked = indexed
      .filter(({ token0, token1 }) => pairs(token0, token1) || pairs(token1, token0))
      .filter(({ protocol }) => passes(protocol.slug, filters.protocols, filters.blockedProtocols))
      .filter(({ kind }) => passes(kind, filters.poolTypes, filters.blockedPoolTypes))
      .map((pool) => {
        const { tvlUsd, stats } = world.poolState(pool);
        const tracked =
          Number(tvlUsd) * (readings.trackedTvl === 'differs' ? world.random('tracked', pool.address) : 1);
        return { pool, tracked, score: field === 'tvl' ? tracked : Number(stats[WINDOWS[timeframe]].feeApr) };
      })
      .filter(({ tracked }) => tracked >= filters.minimumTotalValueLockedUsd)
      .sort((x, y) => (direction === 'asc' ? x.score - y.score : y.score - x.score));

    const relabels = (pool: WorldPool): boolean =>
      config.parseWrappedToNative === 'AUTO'
        ? [a, b].some((wanted) => wanted.has(`${idOf(pool)}:${ZERO_ADDRESS}`))
        : config.parseWrappedToNative === 'ALWAYS';
    const { rows, nextCursor } = cut(ranked, config);
    return { pools: rows.map(({ pool }) => poolItem(world, pool, relabels(pool))), filters, nextCursor };
  }

  return {
    'POST /pools/search': ({ body }) => search(validated(Search, body)),
    'GET /pools/:chain/:address'({ params }) {
      const [chainId, address] = [supportedChain(params.chain), params.address?.toLowerCase() ?? ''];
      const metadata = { liquidityPoolAddress: address, chainId: params.chain };
      if (!/^0x(?:[\da-f]{24})?[\da-f]{40}$/.test(address))
        throw new Refusal(400, 'INVALID_POOL_ADDRESS', 'Bad address', metadata);
      const pool = indexed.find((candidate) => idOf(candidate) === chainId && candidate.address === address);
      if (!pool) throw new Refusal(404, 'LIQUIDITY_POOL_NOT_FOUND', 'No such pool', metadata);
      return { pool: poolItem(world, pool) };
    },
    'GET /protocols': () => ({
      protocols: [...new Map(indexed.map(({ protocol }) => [protocol.slug, protocol])).values()].map(protocolItem),
    }),
  };
}
