import { parseRef, refKey } from '../../domain/address.ts';
import { tokenSymbol } from '../../domain/market-symbol.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import { findToken } from '../../onchain/find.ts';
import { builder } from '../builder.ts';
import { CandleConnection, candleArguments, resolveCandles } from '../candles/candle-connection.ts';
import { connectionOf } from '../connection.ts';
import { implementNode } from '../node-type.ts';
import { Chain } from '../onchain/chain.ts';
import { tokenFact } from '../onchain/facts.ts';
import { parseRefKey } from '../onchain/node-key.ts';
import { tokenQuestions } from '../onchain/questions.ts';
import { readerOf } from '../onchain/reader.ts';
import { Provenance } from '../provenance.ts';

export const Token = builder.objectRef<TokenFacts>('Token');

implementNode(Token, {
  description:
    'A token on one chain, whichever sources know it. A field is null without an error when no enabled source ' +
    'knows its value, and null with an error when one that might know could not be asked.',
  id: { resolve: refKey },
  loadWithoutCache: (key, context, info) =>
    findToken(readerOf(context), parseRefKey(key, 'token'), tokenQuestions(info)),
  fields: (t) => ({
    chain: t.expose('chain', { type: Chain, description: 'The chain that it is on.' }),
    address: t.exposeString('address', {
      description:
        "In lower case on EVM chains, where the zero address is the chain's coin; elsewhere its case is kept.",
    }),
    symbol: t.string({
      ...tokenFact('symbol'),
      description: "Its creator's choice: not unique, and to be shown only as text. Null if unknown.",
    }),
    name: t.string({
      ...tokenFact('name'),
      description: "Its creator's choice: not unique, and to be shown only as text. Null if unknown.",
    }),
    decimals: t.int({
      ...tokenFact('decimals'),
      description: 'A whole token is 10 to this power in raw units. Null if unknown; the gateway never assumes 18.',
    }),
    logoUrl: t.string({
      ...tokenFact('logoUrl'),
      description: 'An HTTP or HTTPS address, at which there may be no image. Null if unknown.',
    }),
    priceUsd: t.field({
      ...tokenFact('priceUsd'),
      type: 'Decimal',
      description: 'US dollars per whole token, now. Null if no source prices it.',
    }),
    priceChange24h: t.field({
      ...tokenFact('priceChange24h'),
      type: 'Decimal',
      description:
        'GeckoTerminal only. How `priceUsd` moved in the last 24 hours: -0.02 means that it fell by 2 %. Null if unknown.',
    }),
    totalSupply: t.field({
      ...tokenFact('totalSupply'),
      type: 'Decimal',
      description: 'In whole tokens. Null if unknown.',
    }),
    fdvUsd: t.field({
      ...tokenFact('fdvUsd'),
      type: 'Decimal',
      description:
        'GeckoTerminal only. The fully diluted value: its total supply at its price, in US dollars. Null if unknown.',
    }),
    marketCapUsd: t.field({
      ...tokenFact('marketCapUsd'),
      type: 'Decimal',
      description:
        'GeckoTerminal only. Its circulating supply, which may span chains, at its price, in US dollars. Null if unknown.',
    }),
    liquidityUsd: t.field({
      ...tokenFact('liquidityUsd'),
      type: 'Decimal',
      description: 'Its value in all the pools that the source tracks, in US dollars. Null if unknown.',
    }),
    volumeUsd24h: t.field({
      ...tokenFact('volumeUsd24h'),
      type: 'Decimal',
      description: 'GeckoTerminal only. The value traded in the last 24 hours, in US dollars. Null if unknown.',
    }),
    lastTradeAt: t.field({
      ...tokenFact('lastTradeAtMs'),
      type: 'DateTime',
      description: 'GeckoTerminal only. When it was last traded in any pool. Null if unknown.',
    }),
    coingeckoId: t.string({
      ...tokenFact('coingeckoId'),
      description: "CoinGecko's id of the coin, such as `usd-coin`. Null if it has none, or no source says.",
    }),
    candles: t.field({
      type: CandleConnection,
      nullable: true,
      description:
        'Its price in US dollars, oldest first: the market `token:<chain>:<address>`. Null only with an error.',
      args: candleArguments(t.arg),
      resolve: (token, args, context) => resolveCandles(context, tokenSymbol(token), args),
    }),
    provenance: t.field({
      type: [Provenance],
      description: "The sources of this token's own fields in this operation. Its lists have their own.",
      resolve: (token, _, context) => readerOf(context).tokens.provenance(token),
    }),
  }),
});

export const TokenConnection = connectionOf(Token, 'A page of tokens, each once.');

builder.queryField('token', (t) =>
  t.field({
    type: Token,
    nullable: true,
    description: 'The token at an address. Null without an error when no enabled source knows it.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that it is on.' }),
      address: t.arg.string({ required: true, description: 'Its contract or mint. In any letter case on EVM chains.' }),
    },
    resolve: (_, { chain, address }, context, info) =>
      findToken(readerOf(context), parseRef(chain, address, 'token'), tokenQuestions(info)),
  }),
);
