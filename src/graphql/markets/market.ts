import { parsePageRequest } from '../../domain/page.ts';
import type * as markets from '../../markets/types.ts';
import { builder } from '../builder.ts';
import { Interval } from '../candles/candle.ts';
import { CandleConnection, candleArguments, resolveCandles } from '../candles/candle-connection.ts';
import { connectionOf, pageArguments } from '../connection.ts';
import type { Context } from '../context.ts';
import { implementNode } from '../node-type.ts';
import { Source } from '../source.ts';
import { nullIfUnknown } from './unknown-market.ts';

export const Market = builder.objectRef<markets.Market | markets.MarketSummary>('Market');

/** A ticker's market comes without its series, which few operations select and a token needs a call for. */
async function withSeries(market: typeof Market.$inferType, { services, call }: Context): Promise<markets.Market> {
  return 'series' in market ? market : services.markets.resolve(market.symbol, call);
}

implementNode(Market, {
  description: 'One series of candles: a pair on an exchange, a rate, or the price of a pool or a token.',
  id: { resolve: ({ symbol }) => symbol },
  loadOne: (symbol, { services, call }) => nullIfUnknown(services.markets.resolve(symbol, call)),
  fields: (t) => ({
    symbol: t.exposeString('symbol', { description: 'The name to store and to pass as `market`: `binance:BTC/USDT`.' }),
    base: t.string({
      nullable: true,
      description: 'The symbol of the asset that is priced. Null if no source names it.',
      resolve: async (market, _, { call }) => (await market.assets(call)).base,
    }),
    quote: t.string({
      nullable: true,
      description: 'The symbol of the currency that prices are in. Null if no source names it.',
      resolve: async (market, _, { call }) => (await market.assets(call)).quote,
    }),
    description: t.exposeString('description', {
      nullable: true,
      description: "The vendor's words for it, such as a prediction market's question. Null if there are none.",
    }),
    active: t.exposeBoolean('active', {
      description: 'False when the vendor lists it as halted, delisted or resolved. Its history can still be read.',
    }),
    sources: t.field({
      type: [Source],
      description: 'The sources of its candles, in the order in which they are asked.',
      resolve: async (market, _, context) => [
        ...new Set((await withSeries(market, context)).series.map(({ source }) => source)),
      ],
    }),
    intervals: t.field({
      type: [Interval],
      description: "Every interval that it can give, finest first: the vendor's own and those built from them.",
      resolve: async (market, _, context) => (await withSeries(market, context)).intervals,
    }),
    priceStep: t.expose('priceStep', {
      type: 'Decimal',
      nullable: true,
      description: 'The smallest change of price, in the quote currency. Null if there is none or it is not known.',
    }),
    lastPrice: t.field({
      type: 'Decimal',
      nullable: true,
      description:
        'The latest price, in quote currency per base unit. Null if no trade can be found, and with an error while its source is down.',
      resolve: (market, _, { services, call }) => services.markets.tickers.lastPrice(market, call),
    }),
    candles: t.field({
      type: CandleConnection,
      nullable: true,
      description: 'Its candles, oldest first. Null only with an error.',
      args: candleArguments(t.arg),
      resolve: ({ symbol }, args, context) => resolveCandles(context, symbol, args),
    }),
  }),
});

const MarketConnection = connectionOf(Market, 'A page of markets, best match first.');

builder.queryFields((t) => ({
  market: t.field({
    type: Market,
    nullable: true,
    description: 'The market with this symbol. An unknown one is null with an error that suggests near matches.',
    args: {
      symbol: t.arg.string({ required: true, description: 'In any spelling: `binance:BTC/USDT`, `binance:btcusdt`.' }),
    },
    resolve: (_, { symbol }, { services, call }) => services.markets.resolve(symbol, call),
  }),
  markets: t.field({
    type: MarketConnection,
    nullable: true,
    description: 'Markets of every configured source, best match first. Null only with an error.',
    args: {
      search: t.arg.string({
        description:
          "A pair in any spelling, or part of a symbol, a description, or a pool's name or address. Left out: all listed markets.",
      }),
      source: t.arg({ type: Source, description: 'Only the markets of this source.' }),
      ...pageArguments(t.arg),
    },
    resolve(_, args, { services, call }) {
      const filter = { text: args.search ?? undefined, source: args.source ?? undefined };
      return services.markets.search(filter, parsePageRequest(args), call);
    },
  }),
}));
