import { type OnchainRef, parseRef, refKey } from './address.ts';
import { parseChain } from './chains.ts';
import { badInput, GatewayError, quoted } from './errors.ts';
import { SOURCE_NAMES, type SourceName } from './source-name.ts';

/** What a symbol names. A listed market's name is as typed: only its source's list can tell the canonical one. */
export type MarketSymbol =
  | { readonly kind: 'listed'; readonly source: SourceName; readonly name: string }
  | { readonly kind: 'pool'; readonly pool: OnchainRef; readonly side: 'base' | 'quote' }
  | { readonly kind: 'token'; readonly token: OnchainRef }
  | { readonly kind: 'swaps'; readonly pool: OnchainRef; readonly inverse: boolean };

export type OnchainSymbol = Exclude<MarketSymbol, { kind: 'listed' }>;

/** Room for the longest Move type. */
export const MAX_SYMBOL_LENGTH = 600;

const EXAMPLES =
  '`binance:BTC/USDT`, `pool:ethereum:<address>`, `token:ethereum:<address>` or `swaps:ethereum:<pool id>`';

const SOURCE_BY_PREFIX: ReadonlyMap<string, SourceName> = new Map(
  SOURCE_NAMES.map((source) => [source.toLowerCase(), source]),
);

export function listedSymbol(source: SourceName, name: string): string {
  return `${source.toLowerCase()}:${name}`;
}

export function poolSymbol(pool: OnchainRef, side: 'base' | 'quote' = 'base'): string {
  return `pool:${refKey(pool)}${side === 'quote' ? ':quote' : ''}`;
}

export function tokenSymbol(token: OnchainRef): string {
  return `token:${refKey(token)}`;
}

export function swapsSymbol(pool: OnchainRef, inverse = false): string {
  return `swaps:${refKey(pool)}${inverse ? ':inverse' : ''}`;
}

export function formatMarketSymbol(symbol: MarketSymbol): string {
  switch (symbol.kind) {
    case 'listed':
      return listedSymbol(symbol.source, symbol.name);
    case 'pool':
      return poolSymbol(symbol.pool, symbol.side);
    case 'token':
      return tokenSymbol(symbol.token);
    case 'swaps':
      return swapsSymbol(symbol.pool, symbol.inverse);
  }
}

/** Throws `BAD_USER_INPUT` for malformed text, and `UNKNOWN_MARKET` for a prefix that names nothing. */
export function parseMarketSymbol(text: string): MarketSymbol {
  const match = text.length <= MAX_SYMBOL_LENGTH ? /^([\w-]+):([^\p{Cc}\p{Cs}]+)$/u.exec(text.trim()) : null;
  if (!match) throw badInput(`${quoted(text)} is no market symbol. One looks like ${EXAMPLES}.`);
  const [, typedPrefix = '', rest = ''] = match;
  const prefix = typedPrefix.toLowerCase();

  if (prefix === 'token') return { kind: 'token', token: parseOnchain(rest, 'token') };
  if (prefix === 'pool') {
    const side = /(?<!:):quote$/i.test(rest) ? 'quote' : 'base';
    return { kind: 'pool', pool: parseOnchain(rest.replace(/(?<!:):(?:base|quote)$/i, ''), 'pool'), side };
  }
  if (prefix === 'swaps') {
    const ref = rest.replace(/(?<!:):inverse$/i, '');
    return { kind: 'swaps', pool: parseOnchain(ref, 'pool'), inverse: ref !== rest };
  }

  const source = SOURCE_BY_PREFIX.get(prefix);
  if (source) return { kind: 'listed', source, name: rest.trim() };
  throw new GatewayError(
    'UNKNOWN_MARKET',
    `No market starts with ${quoted(`${typedPrefix}:`)}. A symbol looks like ${EXAMPLES}; \`markets(search:)\` finds them.`,
  );
}

/** A CAIP-2 chain id and a Move type both have colons of their own. A Move type's come in pairs, unlike a suffix's. */
function parseOnchain(text: string, kind: 'pool' | 'token'): OnchainRef {
  const [, chain, address] = /^((?:eip155:)?[^:]+):([^:]+(?:::[^:]+)*)$/i.exec(text) ?? [];
  if (chain === undefined || address === undefined) {
    throw badInput(`Expected a chain and a ${kind} address, as in \`ethereum:0x…\`, not ${quoted(text)}.`);
  }
  return parseRef(parseChain(chain), address, kind);
}
