import { formatPercent, shorten, symbolOf } from './format.ts';
import type { LabelledMarketFragment } from './generated/operations.ts';
import { pairOf } from './pair.ts';

/** A market as people know it. */
export interface MarketLabel {
  readonly title: string;
  /** Where it trades. */
  readonly venue: string;
  /** The priced asset's symbol. */
  readonly asset: string;
  /** Its full name, where the title and the venue leave that out. */
  readonly name?: string | null;
  readonly logoUrl?: string | null;
}

const SPELLINGS = new Map([
  ['okx', 'OKX'],
  ['kucoin', 'KuCoin'],
  ['moxie', 'MoxieMetrx'],
  ['kline', 'K-Line'],
  ['geckoterminal', 'GeckoTerminal'],
  ['hydric', 'hydric'],
  ['lp_intelligence', 'LP Intelligence'],
  ['rpc', 'RPC'],
]);

export function displayName(id: string): string {
  const key = id.toLowerCase();
  return SPELLINGS.get(key) ?? key.replace(/[_-]/g, ' ').replace(/\b\w/g, (letter) => letter.toUpperCase());
}

export function protocolName(protocol: { name: string | null; slug: string } | null): string | undefined {
  return protocol ? (protocol.name ?? displayName(protocol.slug)) : undefined;
}

export function joined(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

export function labelOf(market: Pick<LabelledMarketFragment, 'symbol'> & Partial<LabelledMarketFragment>): MarketLabel {
  const { symbol, base, quote, description, pool, token } = market;
  if (pool) {
    const pair = pairOf(symbol, pool);
    const hasSymbols = pair.base?.symbol || pair.quote?.symbol;
    return {
      title: hasSymbols ? `${symbolOf(pair.base)} / ${symbolOf(pair.quote)}` : (pool.name ?? shorten(symbol)),
      venue: joined(protocolName(pool.protocol), pool.feeRate && formatPercent(pool.feeRate), pool.chain.name),
      asset: symbolOf(pair.base),
      name: pair.base?.name,
      logoUrl: pair.base?.logoUrl,
    };
  }
  if (token) {
    const title = token.symbol ?? shorten(token.address);
    const venue = joined(token.name, token.chain.name);
    return { title, venue, asset: symbolOf(token), logoUrl: token.logoUrl };
  }
  const parts = symbol.split(':');
  const prefixes = parts.slice(0, Math.min(2, parts.length - 1));
  const venue = joined(...prefixes.map(displayName));
  const tail = shorten(parts.slice(prefixes.length).join(':'));
  // A prediction market has an id after its asset. Its price is that of an outcome, so a pair would mislead.
  const isOutcome = parts.length > 3 && Boolean(description);
  if (base && quote && !isOutcome) return { title: `${base} / ${quote}`, venue, asset: base };
  const question = description?.replace(`${displayName(prefixes.at(-1) ?? '')}: `, '');
  return { title: question ?? tail.replace('/', ' / '), venue, asset: base ?? tail };
}
