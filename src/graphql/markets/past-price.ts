import type { OnchainRef } from '../../domain/address.ts';
import { badInput } from '../../domain/errors.ts';
import { tokenSymbol } from '../../domain/market-symbol.ts';
import type * as domain from '../../domain/provenance.ts';
import { priceFromCandles } from '../../markets/past-price.ts';
import type * as capability from '../../sources/shared/capabilities/networks.ts';
import { builder } from '../builder.ts';
import type { Context } from '../context.ts';
import { Provenance } from '../provenance.ts';
import { Token } from '../tokens/token.ts';
import { nullIfUnknown } from './unknown-market.ts';

interface PriceAt extends capability.PastPrice {
  readonly provenance: readonly domain.Provenance[];
}

const PastPriceBasis = builder.enumType('PastPriceBasis', {
  description: 'What a past price was read from.',
  values: {
    CANDLE: { description: 'A candle near that time.' },
    SWAP: { description: 'A swap near that time.' },
  } as const,
});

const PastPrice = builder.objectRef<PriceAt>('PastPrice').implement({
  description: "A token's price as the chain's history shows it.",
  fields: (t) => ({
    priceUsd: t.expose('priceUsd', { type: 'Decimal', description: 'US dollars per whole token.' }),
    effectiveAt: t.expose('effectiveAtMs', {
      type: 'DateTime',
      nullable: true,
      description: 'The time of that price, which can be far from the one asked for. Null if not stated.',
    }),
    basis: t.expose('basis', { type: PastPriceBasis, description: 'What it was read from.' }),
    provenance: t.field({
      type: [Provenance],
      description: 'The source of this answer.',
      resolve: ({ provenance }) => provenance,
    }),
  }),
});

/** A vendor that keeps past prices has read the same candles, and its swaps too, so its answer is final. */
async function priceAt({ services, call }: Context, token: OnchainRef, timeMs: number): Promise<PriceAt | null> {
  const { sources, markets, history } = services;
  const keeper = sources
    .offering('tokenMarkets')
    .find(({ source }) => sources.covering([source], token.chain).length > 0);
  if (keeper) {
    const { value, provenance } = await keeper.capability.priceAt(token, timeMs, call);
    return value && { ...value, provenance: [provenance] };
  }
  const found = await priceFromCandles(history, await markets.resolve(tokenSymbol(token), call), timeMs, call);
  return found && { ...found, priceUsd: found.price, basis: 'CANDLE' };
}

builder.objectField(Token, 'priceAt', (t) =>
  t.field({
    type: PastPrice,
    nullable: true,
    description:
      'Its price at a past time, from its `candles` or from a source that keeps past prices. Null when there is no ' +
      'history for that time, and with an error when a plan hides it: the current price never stands in.',
    args: { time: t.arg({ type: 'DateTime', required: true, description: 'Not in the future.' }) },
    resolve(token, { time }, context) {
      if (time > context.services.runtime.clock.now()) throw badInput('`time` is in the future.');
      return nullIfUnknown(priceAt(context, token, time));
    },
  }),
);
