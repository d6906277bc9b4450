import { parseRef } from '../../domain/address.ts';
import { parsePageRequest } from '../../domain/page.ts';
import { listTokens } from '../../onchain/lists/tokens.ts';
import { possibleTokens } from '../../onchain/token-chains.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connection.ts';
import { parseMinimum, parseSearch } from '../onchain/list-input.ts';
import { readerOf } from '../onchain/reader.ts';
import { Source } from '../source.ts';
import { TokenConnection } from './token.ts';
import { parseTrading, tradingArguments } from './trading-arguments.ts';

builder.queryField('tokens', (t) =>
  t.field({
    type: TokenConnection,
    nullable: true,
    description:
      'Tokens from the first source that takes the arguments and has any, which `provenance` names. The largest by ' +
      'liquidity or trading come first, and without `chain` the chains take turns. LP Intelligence sorts by symbol, ' +
      'and Token Aggregation keeps its own order. Null only with an error.',
    args: {
      chain: t.arg({ type: 'ChainRef', description: 'Only tokens on this chain.' }),
      search: t.arg.string({ description: 'Part of a symbol or name, in any letter case.' }),
      address: t.arg.string({ description: 'Only tokens at this address, on whichever chains have one.' }),
      curated: t.arg.boolean({ description: 'Token Aggregation only. Just the tokens on its curated list.' }),
      minLiquidityUsd: t.arg({
        type: 'Decimal',
        description: 'Only tokens with at least this much in pools, in US dollars.',
      }),
      ...tradingArguments(t.arg),
      source: t.arg({ type: Source, description: 'Ask only this source.' }),
      ...pageArguments(t.arg),
    },
    resolve(_, args, context) {
      const chain = args.chain ?? undefined;
      const text = args.address ?? undefined;
      const token = text === undefined ? text : chain ? parseRef(chain, text, 'token') : possibleTokens(text)[0];
      const query = {
        chain,
        search: parseSearch(args.search),
        address: token?.address,
        curated: args.curated || undefined,
        minLiquidityUsd: parseMinimum('minLiquidityUsd', args.minLiquidityUsd),
        trading: parseTrading(args),
      };
      return listTokens(readerOf(context), query, parsePageRequest(args), args.source ?? undefined);
    },
  }),
);
