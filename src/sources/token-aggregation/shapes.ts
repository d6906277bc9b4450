import { z } from 'zod';
import { type AddressKind, normalizeAddress } from '../../domain/address.ts';
import { type Chain, parseChain } from '../../domain/chains.ts';
import { ZERO } from '../../domain/decimal.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import type { TokenMarketData } from '../capabilities/networks.ts';
import { count, httpUrl, isoTimeAsMs, label, orUnknown, tokenDecimals, unsignedDecimal } from '../wire.ts';

/** Every chain of this vendor writes addresses as Ethereum does. */
function addressOf(kind: AddressKind): z.ZodType<string> {
  return z
    .string()
    .transform((text) => normalizeAddress(parseChain(1), text, kind))
    .pipe(z.string('expected an address'));
}

export const address = addressOf('token');
export const poolAddress = addressOf('pool');
export const flag = orUnknown(z.boolean());

const amount = orUnknown(unsignedDecimal);
const price = orUnknown(unsignedDecimal.refine((value) => value !== ZERO));
/** The vendor reports 0 holders for tokens with millions in liquidity, so 0 means "not measured". */
const tally = orUnknown(count.refine((value) => value > 0));

export const identity = {
  address,
  symbol: orUnknown(label),
  name: orUnknown(label),
  decimals: orUnknown(tokenDecimals),
};

export const Token = z.object({
  ...identity,
  market: orUnknown(
    z.object({
      priceUsd: price,
      liquidityUsd: amount,
      volume24h: amount,
      volume7d: amount,
      volume30d: amount,
      holdersCount: tally,
      transfers24h: tally,
      lastUpdated: orUnknown(isoTimeAsMs),
    }),
  ),
  pricing: orUnknown(
    z.object({ priceUsd: price, sourceLayer: orUnknown(label), asOf: orUnknown(isoTimeAsMs), stale: flag }),
  ),
  explorer: orUnknown(z.object({ tokenUrl: orUnknown(httpUrl) })),
  hasDodoPool: flag,
  pmmPool: z.unknown().optional(),
  onChain: z.unknown().optional(),
  external: z.unknown().optional(),
});
export type Token = z.output<typeof Token>;

export function toTokenFacts(chain: Chain, token: Token): TokenFacts {
  const { priceUsd, priceStale, liquidityUsd } = toMarketData(token);
  const { address, symbol, name, decimals } = token;
  // `Token.priceUsd` has no way to say that a price is stale; `marketData` has.
  return { chain, address, symbol, name, decimals, liquidityUsd, priceUsd: priceStale ? undefined : priceUsd };
}

/** Older deployments have no `pricing`. */
export function toMarketData({ market, pricing, ...token }: Token): TokenMarketData {
  return {
    priceUsd: pricing ? pricing.priceUsd : market?.priceUsd,
    priceAtMs: pricing?.asOf,
    priceStale: pricing?.stale,
    priceOrigin: pricing?.sourceLayer,
    liquidityUsd: market?.liquidityUsd,
    volume24h: market?.volume24h,
    volume7d: market?.volume7d,
    volume30d: market?.volume30d,
    holderCount: market?.holdersCount,
    transferCount24h: market?.transfers24h,
    updatedAtMs: market?.lastUpdated,
    explorerUrl: token.explorer?.tokenUrl,
    hasDodoPool: token.hasDodoPool,
    dodoPool: token.pmmPool,
    onChain: token.onChain,
    external: token.external,
  };
}

/** Whether a pool's tokens are addresses or objects is not public. */
const Side = z.union([address.transform((value) => ({ address: value })), z.object(identity)]);

/** `feeTier` and `reserves` are left alone, because their units are not public. */
export const Pool = z.object({
  address: poolAddress,
  dex: orUnknown(label),
  token0: Side,
  token1: Side,
  tvl: amount,
  volume24h: amount,
});

export function toPoolFacts(chain: Chain, pool: z.output<typeof Pool>): PoolFacts {
  const { token0, token1, dex } = pool;
  // DODO orders its tokens by role and not by address.
  const [low, high] = token0.address < token1.address ? [token0, token1] : [token1, token0];
  const slug = dex
    ?.toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join('-');
  return {
    chain,
    address: pool.address,
    protocol: slug ? { slug, name: dex } : undefined,
    token0: { chain, ...low },
    token1: { chain, ...high },
    tvlUsd: pool.tvl,
    statsDay1: pool.volume24h && { volumeUsd: pool.volume24h },
  };
}
