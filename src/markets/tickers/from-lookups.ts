import type { OnchainRef } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import { formatMarketSymbol, type OnchainSymbol } from '../../domain/market-symbol.ts';
import { DAY_MS, MINUTE_MS } from '../../domain/time.ts';
import type { Reader } from '../../onchain/reader.ts';
import type { PoolSide } from '../../sources/shared/capabilities/candles.ts';
import type { SourceTicker } from '../../sources/shared/capabilities/tickers.ts';
import type { Ticker } from './ticker.ts';

const DAY_MINUTES = DAY_MS / MINUTE_MS;

/**
 * A pool's or a token's ticker, from the lookups that take many addresses at once. Null where they have no price for
 * it, and its candles may.
 */
export async function tickerFromLookups(reader: Reader, market: OnchainSymbol): Promise<Ticker | null> {
  if (market.kind === 'swaps') return null;
  const symbol = formatMarketSymbol(market);
  const isToken = market.kind === 'token';
  const figures = await (isToken ? tokenFigures(reader, market.token) : poolFigures(reader, market.pool, market.side));
  const provenance = await (isToken ? reader.tokens.provenance(market.token) : reader.pools.provenance(market.pool));
  if (figures.lastPrice) return { ...figures, symbol, provenance };
  // Asking for its candles too would let a list of wrong addresses cost a request each.
  if (provenance.length === 0 && isPriceOffered(reader, market)) {
    throw new GatewayError('UNKNOWN_MARKET', `No source knows ${symbol}. Check the address and the chain.`);
  }
  return null;
}

function isPriceOffered({ sources }: Reader, market: OnchainSymbol): boolean {
  if (market.kind === 'token') {
    const lookups = sources.offering('tokenLookups').flatMap(({ capability }) => capability);
    return lookups.some((lookup) => lookup.fields.includes('priceUsd') && lookup.serves(market.token));
  }
  const lookups = sources.offering('poolLookups').flatMap(({ capability }) => capability);
  return lookups.some((lookup) => lookup.fields.includes('priceUsd0') && lookup.serves(market.pool));
}

async function tokenFigures({ tokens }: Reader, token: OnchainRef): Promise<SourceTicker> {
  const [priced, change] = await Promise.all([
    tokens.report(token, ['priceUsd']),
    tokens.read(token, 'priceChange24h'),
  ]);
  const volume = priced && (await tokens.read(token, 'volumeUsd24h'));
  return { lastPrice: priced?.priceUsd, priceChange24h: change ?? undefined, quoteVolume24h: volume ?? undefined };
}

/** All from one reply, since a pool's base is its vendor's choice. */
async function poolFigures({ pools }: Reader, pool: OnchainRef, side: PoolSide): Promise<SourceTicker> {
  const facts = await pools.report(pool, ['priceUsd0', 'priceUsd1']);
  if (facts?.baseSide === undefined) return {};
  const day = facts.activity?.find(({ windowMinutes }) => windowMinutes === DAY_MINUTES);
  return {
    lastPrice: (facts.baseSide === 0) === (side === 'base') ? facts.priceUsd0 : facts.priceUsd1,
    // The vendor's one figure is the base token's.
    priceChange24h: side === 'base' ? day?.priceChange : undefined,
    quoteVolume24h: day?.volumeUsd,
  };
}
