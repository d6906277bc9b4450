import type { ArgBuilder, ArgumentRef } from '@pothos/core';
import { type OnchainRef, parseRef } from '../../domain/address.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { badInput } from '../../domain/errors.ts';
import type * as domain from '../../domain/onchain.ts';
import { parsePageRequest } from '../../domain/page.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { listPools, type PoolPage } from '../../onchain/lists/pools.ts';
import { SORT_DEPTH } from '../../onchain/pools/sorting.ts';
import { locateToken } from '../../onchain/token-chains.ts';
import type { PoolOrder as PoolOrderName, PoolQuery, TokenChoice } from '../../sources/shared/capabilities/onchain.ts';
import { builder } from '../builder.ts';
import { pageArguments, type Types } from '../connection.ts';
import type { Context } from '../context.ts';
import { type Maybe, parseChoices, parseMinimum, parseSearch, parseSlug } from '../onchain/list-input.ts';
import { readerOf } from '../onchain/reader.ts';
import { Source } from '../source.ts';
import { Token } from '../tokens/token.ts';
import { PoolConnection } from './pool.ts';
import { PoolKind } from './pool-details.ts';
import { StatsWindow } from './pool-market.ts';
import { PoolOrder, TrendingWindow } from './pool-order.ts';

export interface PoolListArguments {
  readonly pairedWith?: Maybe<string[]>;
  readonly pairedWithBasket?: Maybe<string>;
  readonly minTvlUsd?: Maybe<Decimal>;
  readonly protocols?: Maybe<string[]>;
  readonly excludeProtocols?: Maybe<string[]>;
  readonly kinds?: Maybe<domain.PoolKind[]>;
  readonly excludeKinds?: Maybe<domain.PoolKind[]>;
  readonly orderBy?: Maybe<PoolOrderName>;
  readonly ascending?: Maybe<boolean>;
  readonly yieldWindow?: Maybe<domain.StatsWindow>;
  readonly trendingWindow?: Maybe<number>;
  readonly source?: Maybe<SourceName>;
  readonly first?: Maybe<number>;
  readonly after?: Maybe<string>;
}

/** What the field itself, rather than the shared arguments, says about the pools. */
export type PoolListScope = Pick<PoolQuery, 'chain' | 'search' | 'sideA'>;

type ArgumentRefs = { [Name in keyof Required<PoolListArguments>]: ArgumentRef<Types, PoolListArguments[Name]> };

/** The arguments of every `pools` field. Pass their values to `resolvePools`. */
export function poolListArguments(arg: ArgBuilder<Types>): ArgumentRefs {
  return {
    pairedWith: arg.stringList({ description: 'Only pools that also hold a token at one of these addresses.' }),
    pairedWithBasket: arg.string({
      description:
        'hydric only. Just the pools whose other token is in this basket, such as `usd-stablecoins`, or in `pairedWith`.',
    }),
    minTvlUsd: arg({ type: 'Decimal', description: 'Only pools that hold at least this much, in US dollars.' }),
    protocols: arg.stringList({ description: 'Only pools of the protocols with these slugs. Empty means any.' }),
    excludeProtocols: arg.stringList({ description: 'No pools of the protocols with these slugs.' }),
    kinds: arg({ type: [PoolKind], description: 'Only pools of these designs. Empty means any.' }),
    excludeKinds: arg({ type: [PoolKind], description: 'No pools of these designs.' }),
    orderBy: arg({
      type: PoolOrder,
      description: "Highest or newest first. If left out, the source's own: see `order`.",
    }),
    ascending: arg.boolean({ description: 'Reverses `orderBy`. Not for `TRENDING`.' }),
    yieldWindow: arg({ type: StatsWindow, description: 'For `orderBy: YIELD`. A day if left out.' }),
    trendingWindow: arg({ type: TrendingWindow, description: 'For `orderBy: TRENDING`. A day if left out.' }),
    source: arg({ type: Source, description: 'Ask only this source for the list. Other sources still add fields.' }),
    ...pageArguments(arg),
  };
}

function parseOtherSide({ chain, sideA }: PoolListScope, args: PoolListArguments): TokenChoice | undefined {
  const addresses = parseChoices(args.pairedWith) ?? [];
  const baskets =
    typeof args.pairedWithBasket === 'string' ? [parseSlug('pairedWithBasket', args.pairedWithBasket)] : [];
  if (addresses.length + baskets.length === 0) return undefined;
  if (!sideA)
    throw badInput('`pairedWith` and `pairedWithBasket` name the second token. Give `token` or `basket` too.');
  const chains = chain ? [chain] : [...new Set(sideA.tokens.map((token) => token.chain))];
  if (addresses.length > 0 && chains.length === 0) throw badInput('`pairedWith` needs `chain` here.');
  return { tokens: chains.flatMap((each) => addresses.map((address) => parseRef(each, address, 'token'))), baskets };
}

function parseOrder(args: PoolListArguments): Pick<PoolQuery, 'order' | 'ascending' | 'window' | 'trendingMinutes'> {
  const { orderBy, ascending, yieldWindow, trendingWindow } = args;
  if (ascending && !orderBy) throw badInput('`ascending` needs `orderBy`.');
  if (ascending && orderBy === 'TRENDING') throw badInput('`TRENDING` has no ascending order.');
  if (yieldWindow && orderBy !== 'YIELD') throw badInput('`yieldWindow` needs `orderBy: YIELD`.');
  if (trendingWindow && orderBy !== 'TRENDING') throw badInput('`trendingWindow` needs `orderBy: TRENDING`.');
  return {
    order: orderBy ?? undefined,
    ascending: ascending || undefined,
    window: yieldWindow ?? undefined,
    trendingMinutes: trendingWindow ?? undefined,
  };
}

/** Tokens that all lie on one chain name that chain, which most sources need to be told. */
function withChain({ chain, search, sideA }: PoolListScope): PoolListScope {
  const tokens = sideA?.tokens.map((token): OnchainRef => ({ chain: token.chain, address: token.address })) ?? [];
  const chains = new Set(tokens.map((token) => token.chain));
  const implied = chains.size === 1 && sideA?.baskets.length === 0 ? tokens[0]?.chain : undefined;
  return { chain: chain ?? implied, search, sideA: sideA && { tokens, baskets: sideA.baskets } };
}

export async function resolvePools(context: Context, scope: PoolListScope, args: PoolListArguments): Promise<PoolPage> {
  const slugs = (name: 'protocols' | 'excludeProtocols'): string[] | undefined =>
    parseChoices(args[name]?.map((text) => parseSlug(name, text)));
  const query: PoolQuery = {
    ...withChain(scope),
    sideB: parseOtherSide(scope, args),
    minTvlUsd: parseMinimum('minTvlUsd', args.minTvlUsd),
    protocols: slugs('protocols'),
    excludeProtocols: slugs('excludeProtocols'),
    kinds: parseChoices(args.kinds),
    excludeKinds: parseChoices(args.excludeKinds),
    ...parseOrder(args),
  };
  return listPools(readerOf(context), query, parsePageRequest(args), args.source ?? undefined);
}

builder.queryField('pools', (t) =>
  t.field({
    type: PoolConnection,
    nullable: true,
    description:
      'Pools from the first source that takes the arguments and has any. The gateway applies a filter that it lacks. ' +
      `Where no source has the order, the gateway sorts the first ${SORT_DEPTH} pools of a list. \`warnings\` says which pools ` +
      'may be missing. Null only with an error.',
    args: {
      chain: t.arg({ type: 'ChainRef', description: 'Only pools on this chain.' }),
      token: t.arg.string({ description: 'Only pools that hold the token at this address. Best given with `chain`.' }),
      basket: t.arg.string({
        description: 'hydric only. Just the pools that hold a token of this basket, or `token`.',
      }),
      search: t.arg.string({
        description: "A pair such as `WETH/USDC` or `weth usdc`, part of a token's name or symbol, or a whole address.",
      }),
      ...poolListArguments(t.arg),
    },
    async resolve(_, args, context) {
      const { token } = args;
      const chain = args.chain ?? undefined;
      const search = parseSearch(args.search);
      const baskets = typeof args.basket === 'string' ? [parseSlug('basket', args.basket)] : [];
      if (typeof token !== 'string') {
        return resolvePools(context, { chain, search, sideA: baskets[0] ? { tokens: [], baskets } : undefined }, args);
      }
      const { tokens, warnings } = chain
        ? { tokens: [parseRef(chain, token, 'token')], warnings: [] }
        : await locateToken(readerOf(context), token);
      const page = await resolvePools(context, { chain, search, sideA: { tokens, baskets } }, args);
      return { ...page, warnings: [...warnings, ...page.warnings] };
    },
  }),
);

builder.objectField(Token, 'pools', (t) =>
  t.field({
    type: PoolConnection,
    nullable: true,
    description: 'The pools that hold it, on the terms of `Query.pools`. Null only with an error.',
    args: poolListArguments(t.arg),
    resolve: (token, args, context) => resolvePools(context, { sideA: { tokens: [token], baskets: [] } }, args),
  }),
);
