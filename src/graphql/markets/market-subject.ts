import { parseMarketSymbol } from '../../domain/market-symbol.ts';
import { findPool, findToken } from '../../onchain/find.ts';
import { builder } from '../builder.ts';
import { poolQuestions, tokenQuestions } from '../onchain/questions.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Token } from '../tokens/token.ts';
import { Market } from './market.ts';

builder.objectFields(Market, (t) => ({
  pool: t.field({
    type: Pool,
    nullable: true,
    description:
      'The pool that a `pool:` or `swaps:` market prices. Null for other markets, and if no source knows it.',
    resolve({ symbol, foundPool }, _, context, info) {
      const market = parseMarketSymbol(symbol);
      if (!('pool' in market)) return null;
      const reader = readerOf(context);
      if (!foundPool) return findPool(reader, market.pool, poolQuestions(info));
      reader.pools.note(foundPool.facts, foundPool.provenance);
      return foundPool.facts;
    },
  }),
  token: t.field({
    type: Token,
    nullable: true,
    description:
      'The token that a `token:` market prices. Null for other markets, and if no source knows it. For the tokens ' +
      'of a pool, see `pool`.',
    resolve({ symbol }, _, context, info) {
      const market = parseMarketSymbol(symbol);
      return market.kind === 'token' ? findToken(readerOf(context), market.token, tokenQuestions(info)) : null;
    },
  }),
}));
