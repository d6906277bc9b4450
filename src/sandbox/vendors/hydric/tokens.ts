import { z } from 'zod';
import { ZERO_ADDRESS } from '../../../domain/address.ts';
import type { SandboxRequest } from '../../vendor.ts';
import type { World, WorldToken } from '../../world/world.ts';
import { isLike } from '../shared/like.ts';
import { idOf, indexedPools, indexedTokens, isWrappedNative, priceUsd, refItem, tokenItem } from './items.ts';
import {
  CHAIN_IDS,
  chainsInQuery,
  cut,
  direction,
  paging,
  Refusal,
  type Routes,
  supportedChain,
  validated,
} from './protocol.ts';

const minimum = z.number().min(0).optional();

const ListBody = z.strictObject({
  search: z.string().min(1).optional(),
  config: z
    .strictObject({
      ...paging,
      orderBy: z.strictObject({ field: z.literal('tvl').optional(), direction }).prefault({}),
      matchAllSymbols: z.boolean().optional(),
    })
    .prefault({}),
  filters: z
    .strictObject({
      minimumTotalValuePooledUsd: minimum,
      minimumSwapsCount: minimum,
      minimumSwapVolumeUsd: minimum,
      ignoreWrappedNative: z.boolean().optional(),
      chainIds: z.array(z.int()).optional(),
    })
    .prefault({}),
});

const USD_PER_SWAP = 2000;

type ListBody = z.infer<typeof ListBody>;

/** Each route takes only its own part of the shared body. */
function listBody({ path, params, body }: SandboxRequest): ListBody {
  const fitsRoute = ({ search, config, filters }: ListBody): boolean =>
    path.endsWith('/search') === (search !== undefined) &&
    (params.chain === undefined || (config.matchAllSymbols ?? filters.chainIds) === undefined);
  return validated(ListBody.refine(fitsRoute, 'A property is missing, or does not belong to this route'), body);
}

export function tokenRoutes(world: World): Routes {
  const [pools, tokens] = [indexedPools(world), indexedTokens(world)];

  function pooledUsd(token: WorldToken): number {
    const holding = pools.filter(({ token0, token1 }) => token0 === token || token1 === token);
    return holding.reduce((sum, pool) => sum + Number(world.poolState(pool).tvlUsd) / 2, 0);
  }

  /** The world keeps no count of swaps, so each is taken to be worth the same. */
  function tradesEnough(token: WorldToken, { minimumSwapsCount, minimumSwapVolumeUsd }: ListBody['filters']): boolean {
    if (!minimumSwapsCount && !minimumSwapVolumeUsd) return true;
    const usd = pools
      .filter(({ token0, token1 }) => token0 === token || token1 === token)
      .reduce((sum, pool) => sum + Number(world.poolState(pool).stats.DAY_90.volumeUsd), 0);
    return usd > (minimumSwapVolumeUsd ?? 0) && usd / USD_PER_SWAP > (minimumSwapsCount ?? 0);
  }

  function ranked({ search, config, filters }: ListBody, chainIds: readonly number[]): WorldToken[] {
    const isList = search === undefined;
    const { minimumTotalValuePooledUsd = isList ? 10_000 : 0, ignoreWrappedNative = isList } = filters;
    return tokens
      .filter((token) => chainIds.includes(idOf(token)) && (isList || isLike(token, search)))
      .filter((token) => !(ignoreWrappedNative && isWrappedNative(token)) && tradesEnough(token, filters))
      .map((token) => ({ token, usd: pooledUsd(token) }))
      .filter(({ usd }) => usd > minimumTotalValuePooledUsd)
      .sort((a, b) => (config.orderBy.direction === 'asc' ? a.usd - b.usd : b.usd - a.usd))
      .map(({ token }) => token);
  }

  function onOneChain(request: SandboxRequest): object {
    const body = listBody(request);
    const all = ranked(body, [supportedChain(request.params.chain)]);
    const { rows, nextCursor } = cut(all, body.config, ({ priced }) => priced);
    return { tokens: rows.map(tokenItem), nextCursor };
  }

  function acrossChains(request: SandboxRequest): object {
    const body = listBody(request);
    const groups: [WorldToken, ...WorldToken[]][] = [];
    for (const token of ranked(body, body.filters.chainIds?.map(supportedChain) ?? CHAIN_IDS)) {
      if (!token.priced) continue;
      const hasRoom = (group: WorldToken[]): boolean =>
        body.config.matchAllSymbols || group.every((member) => idOf(member) !== idOf(token));
      const group = groups.find((candidate) => candidate[0].asset === token.asset && hasRoom(candidate));
      if (group) group.push(token);
      else groups.push([token]);
    }
    const { rows, nextCursor } = cut(groups, body.config);
    const item = (group: [WorldToken, ...WorldToken[]]): object => {
      const [{ symbol, name, logoUrl }] = group;
      return { addresses: group.map(refItem), chainIds: [...new Set(group.map(idOf))], symbol, name, logoUrl };
    };
    return { tokens: rows.map(item), nextCursor };
  }

  function find({ params }: SandboxRequest, orWrapped: boolean): WorldToken {
    const [chainId, tokenAddress] = [supportedChain(params.chain), params.address?.toLowerCase()];
    const onChain = tokens.filter((token) => idOf(token) === chainId);
    const fallback = orWrapped && tokenAddress === ZERO_ADDRESS ? onChain.find(isWrappedNative) : undefined;
    const token = onChain.find(({ address }) => address === tokenAddress) ?? fallback;
    if (token) return token;
    throw new Refusal(404, 'TOKEN_NOT_FOUND', 'No such token', { tokenAddress, chainId });
  }

  return {
    'POST /tokens': acrossChains,
    'POST /tokens/search': acrossChains,
    'POST /tokens/:chain': onOneChain,
    'POST /tokens/:chain/search': onOneChain,
    'GET /tokens/prices/:chain/:address/usd': (request) => ({ price: priceUsd(world, find(request, true)) }),
    'GET /tokens/:chain/:address'(request) {
      validated(z.object({ chainId: z.literal(CHAIN_IDS) }), { chainId: Number(request.params.chain) });
      const token = find(request, false);
      return { token: { ...tokenItem(token), totalValuePooledUsd: pooledUsd(token) } };
    },
    'GET /tokens/:address'(request) {
      const [address, chainIds] = [request.params.address?.toLowerCase(), chainsInQuery(request)];
      const found = tokens.filter(
        (token) => token.address === address && token.priced && chainIds.includes(idOf(token)),
      );
      return { tokens: found.map(tokenItem) };
    },
  };
}
