import { namedTokens, type PoolFacts } from '../../domain/onchain.ts';

/** Two symbols that a search text may name, in upper case. */
export interface Pair {
  readonly symbols: readonly [string, string];
  /** As in a pool's name, such as `0.05%`. */
  readonly fee: string | undefined;
  /** Whether the text could as well be one token's name or symbol, as "USD Coin" and "wstETH" are. */
  readonly mayBeName: boolean;
}

const FEE = /\s\d+(?:\.\d+)?%$/;
const MAX_SYMBOL_LENGTH = 20;
/** Tried in turn, so that a symbol may hold a separator that comes later, as in "USD-C/WETH". */
const SEPARATORS = [/\s*\/\s*/, /\s+[-:_]\s+/, /\s+/, /[-:_]/];
/** Without a separator, only a well-known quote tells where the first symbol ends. */
const JOINED = /^(\S{2,}?)(USDC|USDT|WETH|WBTC|WBNB|DAI|ETH|BTC|BNB|SOL)$/;

/** Reads "WETH/USDC", "weth usdc", "WETH-USDC", "WETHUSDC" and "WETH / USDC 0.05%". */
export function parsePair(search: string): Pair | undefined {
  const fee = FEE.exec(search)?.[0].trim();
  const text = search.replace(FEE, '').trim().toUpperCase();
  const separator = SEPARATORS.find((pattern) => pattern.test(text));
  const [first, second, ...rest] = separator ? text.split(separator) : (JOINED.exec(text)?.slice(1) ?? []);
  if (!first || !second || rest.length > 0 || Math.max(first.length, second.length) > MAX_SYMBOL_LENGTH)
    return undefined;
  return { symbols: [first, second], fee, mayBeName: !text.includes('/') };
}

export const NO_MATCH = 0;
/** A symbol only begins as typed, as while the user is still typing. */
export const PREFIX_MATCH = 1;
export const FULL_MATCH = 2;
const MATCH_WITH_FEE = 3;

/** People type ETH for WETH, and the reverse. */
function symbolMatch(typed: string, symbol: string): number {
  if (symbol === typed || symbol === `W${typed}` || typed === `W${symbol}`) return FULL_MATCH;
  return symbol.startsWith(typed) ? PREFIX_MATCH : NO_MATCH;
}

/** How well two different tokens of the pool match the pair, in either order. Higher is better. */
export function pairMatch({ symbols: [first, second], fee }: Pair, pool: PoolFacts): number {
  const held = namedTokens(pool).map(({ symbol = '' }) => symbol.toUpperCase());
  const matches = held.flatMap((a, i) =>
    held.map((b, j) => (i === j ? NO_MATCH : Math.min(symbolMatch(first, a), symbolMatch(second, b)))),
  );
  const best = Math.max(NO_MATCH, ...matches);
  return best === FULL_MATCH && fee && pool.name?.endsWith(` ${fee}`) ? MATCH_WITH_FEE : best;
}

/** Whether the text is part of the name or symbol of one of the pool's tokens. */
export function namesToken(search: string, pool: PoolFacts): boolean {
  const text = search.toLowerCase();
  return namedTokens(pool).some(({ symbol, name }) => [symbol, name].some((own) => own?.toLowerCase().includes(text)));
}

/** The gateway's own reading of `search`, for a list that no source can search. */
export function searchTest(search: string): (pool: PoolFacts) => boolean {
  const pair = parsePair(search);
  const text = search.toLowerCase();
  return (pool) =>
    namesToken(search, pool) ||
    (pair !== undefined && pairMatch(pair, pool) > NO_MATCH) ||
    [pool, ...namedTokens(pool)].some(({ address }) => address.toLowerCase() === text);
}
