import { z } from 'zod';
import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { Chain } from '../../domain/chains.ts';
import { ZERO } from '../../domain/decimal.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { ConfigOrigin, TokenDetails, TokenMarketData } from '../shared/capabilities/networks.ts';
import { bytes32, evmAddress } from '../shared/evm-wire.ts';
import { count, httpUrl, isoTimeAsMs, label, orUnknown, tokenDecimals, unsignedDecimal } from '../shared/wire.ts';

/** The only limit on a price's age that the vendor has been seen to state. */
const USUAL_MAX_AGE_SECONDS = 900;
/** A peg from the vendor's configuration, which no trade has shown. */
const SUBSTITUTED_PRICE = /canonical|fallback/i;

/** In a configuration, the zero address marks a contract that is not deployed. */
export const deployedAddress = evmAddress.refine((address) => address !== ZERO_ADDRESS);
/** Undefined for a contract that is not deployed, which is blank or zero. Any other text is unreadable. */
export const contractAddress: z.ZodType<string | undefined> = z.union([
  deployedAddress,
  z
    .literal(['', ZERO_ADDRESS])
    .nullish()
    .transform(() => undefined),
]);
export const poolAddress = z.union([evmAddress, bytes32]);
export const flag = orUnknown(z.boolean());

export const amount = orUnknown(unsignedDecimal);
const price = orUnknown(unsignedDecimal.refine((value) => value !== ZERO));
/** The vendor reports 0 holders for tokens with millions in liquidity, so 0 means "not measured". */
const tally = orUnknown(count.refine((value) => value > 0));

export const identity = {
  address: evmAddress,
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
    z.object({
      priceUsd: price,
      sourceLayer: orUnknown(label),
      asOf: orUnknown(isoTimeAsMs),
      maxAgeSeconds: orUnknown(count),
      stale: flag,
    }),
  ),
  explorer: orUnknown(z.object({ tokenUrl: orUnknown(httpUrl) })),
  hasDodoPool: flag,
  pmmPool: z.unknown().optional(),
  onChain: z.unknown().optional(),
  external: z.unknown().optional(),
});
export type Token = z.output<typeof Token>;

export function toTokenFacts(chain: Chain, token: Token, clock: VendorClock, call: Call): TokenFacts {
  const { priceUsd, priceStale, priceOrigin = '', liquidityUsd } = toMarketData(token, clock, call);
  const { address, symbol, name, decimals } = token;
  // `Token.priceUsd` has no way to qualify a price; `marketData` has.
  const isCurrent = !priceStale && !SUBSTITUTED_PRICE.test(priceOrigin);
  const facts = { chain, address, symbol, name, liquidityUsd, priceUsd: isCurrent ? priceUsd : undefined };
  // The key is left out, or the token list, which does have decimals, would not be asked for them.
  return decimals === undefined ? facts : { ...facts, decimals };
}

/** Older deployments have no `pricing`. Its `stale` is as old as the vendor's cache, so the age is checked again. */
export function toMarketData({ market, pricing, ...token }: Token, clock: VendorClock, call: Call): TokenMarketData {
  const pricedAtMs = pricing ? pricing.asOf : market?.lastUpdated;
  const maxAgeMs = (pricing?.maxAgeSeconds ?? USUAL_MAX_AGE_SECONDS) * SECOND_MS;
  const staleAtMs = pricedAtMs === undefined ? undefined : pricedAtMs + maxAgeMs;
  const isTooOld = staleAtMs === undefined ? undefined : clock.now() > staleAtMs;
  if (staleAtMs !== undefined && !isTooOld) call.freshUntil?.(staleAtMs - clock.offsetMs());
  return {
    priceUsd: pricing ? pricing.priceUsd : market?.priceUsd,
    pricedAtMs,
    priceStale: pricing?.stale || (isTooOld ?? pricing?.stale),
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
  };
}

const anything = z.unknown().optional();
const External = orUnknown(z.object({ coingecko: anything, cmc: anything, dexscreener: anything }));

export function toDetails({ hasDodoPool, pmmPool, onChain, external }: Token): TokenDetails {
  return { hasDodoPool, dodoPool: pmmPool, onChain, external, externalReports: External.parse(external) };
}

export const Origin: z.ZodType<ConfigOrigin> = z
  .object({ source: orUnknown(label), version: orUnknown(label), lastModified: orUnknown(isoTimeAsMs) })
  .transform(({ source, version, lastModified }) => ({ kind: source, version, modifiedAtMs: lastModified }));
