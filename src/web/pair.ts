interface Addressed {
  readonly address: string;
}

interface Tokens<Token> {
  readonly token0: Token | null;
  readonly token1: Token | null;
  readonly baseToken: Addressed | null;
}

/** A pool's tokens as a chart has them: the price of `base`, in `quote`. */
export interface Pair<Token> {
  readonly base: Token | null;
  readonly quote: Token | null;
  /** True when `base` is token1, so that the pool's own prices, which are token1 per token0, must be inverted. */
  readonly isInverted: boolean;
}

const POOL_MARKET = /^(pool|swaps):([^:]+):(.+?)(:quote|:inverse)?$/;

export function poolOf(symbol: string): { chain: string; address: string } | undefined {
  const [, , chain, address] = POOL_MARKET.exec(symbol) ?? [];
  return chain && address ? { chain, address } : undefined;
}

/** The market that prices the same pool's other token. */
export function flipped(symbol: string): string | undefined {
  const [, kind, chain, address, suffix] = POOL_MARKET.exec(symbol) ?? [];
  return kind && `${kind}:${chain}:${address}${suffix ? '' : kind === 'pool' ? ':quote' : ':inverse'}`;
}

export function pairOf<Token extends Addressed>(symbol: string, pool: Tokens<Token>): Pair<Token> {
  const { token0, token1, baseToken } = pool;
  const [, kind, , , suffix] = POOL_MARKET.exec(symbol) ?? [];
  const startsInverted = kind !== 'swaps' && baseToken !== null && baseToken.address === token1?.address;
  const isInverted = startsInverted !== (suffix !== undefined);
  return isInverted ? { base: token1, quote: token0, isInverted } : { base: token0, quote: token1, isInverted };
}

/** Turns a price of token1 per token0 the pair's way up. */
export function orient(price: string | null | undefined, { isInverted }: Pair<unknown>): number | null {
  if (price === null || price === undefined) return null;
  return isInverted ? 1 / Number(price) : Number(price);
}
