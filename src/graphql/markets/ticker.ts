import { GatewayError } from '../../domain/errors.ts';
import { namesNoMarket } from '../../markets/no-market.ts';
import type * as tickers from '../../markets/tickers/ticker.ts';
import { isStale, MAX_TICKERS, priceChangeOf } from '../../markets/tickers/ticker.ts';
import { builder } from '../builder.ts';
import { Provenance } from '../provenance.ts';
import { Market } from './market.ts';
import '../subscription.ts';

const MARKETS = `Up to ${MAX_TICKERS} market symbols of any kind, in any spelling.`;

const Ticker = builder.objectRef<tickers.Ticker>('Ticker').implement({
  description: 'A market now, and over the last 24 hours. A figure that its source lacks is null.',
  fields: (t) => {
    const figure = (description: string) => ({ type: 'Decimal', nullable: true, description }) as const;
    return {
      symbol: t.exposeString('symbol', {
        description: "The market's canonical symbol. In `tickerUpdates`, one that names no market is as it was sent.",
      }),
      market: t.field({
        type: Market,
        nullable: true,
        description: 'The market itself. Null only with an error.',
        resolve({ symbol, error }, _, { services, call }) {
          if (namesNoMarket(error)) throw error;
          return services.markets.summarize(symbol, call);
        },
      }),
      lastPrice: t.field({
        ...figure(
          'The latest price, in quote currency per base unit. Null if no trade is known. In `tickerUpdates`, a ' +
            'market that failed has its error on this field.',
        ),
        resolve({ lastPrice, error }) {
          if (error) throw error;
          return lastPrice;
        },
      }),
      open24h: t.expose('open24h', figure('The price 24 hours ago, in the quote currency. Null if not known.')),
      high24h: t.expose('high24h', figure('The highest price in 24 hours, in the quote currency. Null if not known.')),
      low24h: t.expose('low24h', figure('The lowest price in 24 hours, in the quote currency. Null if not known.')),
      priceChange24h: t.field({
        ...figure('The change of price in 24 hours, as a fraction: -0.02 is a fall of 2 %. Null if not known.'),
        resolve: priceChangeOf,
      }),
      volume24h: t.expose('volume24h', figure('What was traded in 24 hours, in the base asset. Null if not known.')),
      quoteVolume24h: t.expose(
        'quoteVolume24h',
        figure(
          'What was traded in 24 hours, in the quote currency: US dollars for `pool:` and `token:`. Null if not known.',
        ),
      ),
      bid: t.expose(
        'bid',
        figure("The best buyer's price, in the quote currency. Null if there is none or no order book."),
      ),
      ask: t.expose(
        'ask',
        figure("The best seller's price, in the quote currency. Null if there is none or no order book."),
      ),
      time: t.expose('timeMs', {
        type: 'DateTime',
        nullable: true,
        description: "The source's time for these figures. Null if it gives none; see `provenance.fetchedAt`.",
      }),
      stale: t.boolean({
        description:
          'True while the gateway cannot confirm these figures, so that they are the last that it knew, or missing.',
        resolve: isStale,
      }),
      provenance: t.field({
        type: [Provenance],
        description: 'Where the figures came from, and when. Empty for a market that failed in `tickerUpdates`.',
        resolve: ({ provenance }) => provenance,
      }),
    };
  },
});

function checked(markets: readonly string[]): readonly string[] {
  if (markets.length <= MAX_TICKERS) return markets;
  const message = `\`markets\` can hold up to ${MAX_TICKERS} symbols, not ${markets.length}. Split the list.`;
  throw new GatewayError('LIMIT_EXCEEDED', message);
}

builder.objectField(Market, 'ticker', (t) =>
  t.field({
    type: Ticker,
    nullable: true,
    description: 'Its latest price and its last 24 hours. Null only with an error.',
    resolve: (market, _, { services, call }) => services.markets.tickers.read(market, call),
  }),
);

builder.queryField('tickers', (t) =>
  t.field({
    type: [Ticker],
    nullable: { list: false, items: true },
    description:
      'The tickers of a list of markets, in the order asked. A market that fails is null with an error at its index.',
    args: { markets: t.arg.stringList({ required: true, description: MARKETS }) },
    resolve: (_, args, { services: { markets }, call }) =>
      checked(args.markets).map(async (symbol) => markets.tickers.read(await markets.summarize(symbol, call), call)),
  }),
);

builder.subscriptionField('tickerUpdates', (t) =>
  t.field({
    type: [Ticker],
    description:
      'Live tickers. The first message holds them all, in the order asked; later ones hold those whose figures or ' +
      '`stale` changed, at most once a second. A market that fails has no figures and an error on `lastPrice`, and ' +
      'is sent again when it recovers.',
    args: { markets: t.arg.stringList({ required: true, description: MARKETS }) },
    subscribe: (_, args, { services, call }) => services.markets.tickers.subscribe(checked(args.markets), call),
    resolve: (update) => update,
  }),
);
