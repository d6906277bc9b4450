import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { ZERO } from '../../domain/decimal.ts';
import { formatTime } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import { route, type UpstreamRequest } from '../../upstream/http.ts';
import type { PastPrice, SwapQuote, TokenMarkets } from '../shared/capabilities/networks.ts';
import { unsignedBigInteger } from '../shared/evm-wire.ts';
import { count, decode, isoTimeAsMs, label, orUnknown, unsignedDecimal, vendorText } from '../shared/wire.ts';
import { type Api, SOURCE } from './api.ts';
import { type Pool, toPoolMarketData } from './pool-shape.ts';
import { createRows, type Rows } from './rows.ts';
import { poolAddress, Token, toDetails, toMarketData } from './shapes.ts';

export function aboutToken(token: OnchainRef, rest = '', query: UpstreamRequest['query'] = {}): UpstreamRequest {
  return {
    path: route`/tokens/${token.address}` + rest,
    query: { chainId: token.chain.evmChainId ?? undefined, ...query },
  };
}

export function tokenRows(api: Api): Rows<Token> {
  const fetch = api.find<OnchainRef, Token | null>({
    request: (token) => aboutToken(token),
    read(body, { address }) {
      const token = Token.refine((found) => found.address === address, 'another token').nullable();
      return decode(SOURCE, z.object({ token }), body).token;
    },
  });
  return createRows(fetch);
}

const Signals = z.object({ signals: z.object({ trendingRank: count.nullish() }).nullable() });

const PriceAt = z.object({
  source: z.string(),
  priceUsd: unsignedDecimal.nullish(),
  effectiveTimestamp: isoTimeAsMs.nullish(),
});

/** Without history the vendor answers with the current price or a peg, and only `source` gives that away. */
function readPastPrice(body: unknown): PastPrice | null {
  const { source, priceUsd, effectiveTimestamp } = decode(SOURCE, PriceAt, body);
  const historical = source.startsWith('ohlcv_') || source === 'swap_event';
  if (!historical || !priceUsd || priceUsd === ZERO) return null;
  return {
    priceUsd,
    effectiveAtMs: effectiveTimestamp ?? undefined,
    basis: source === 'swap_event' ? 'SWAP' : 'CANDLE',
  };
}

const Quote = z.object({
  amountOut: unsignedBigInteger.nullable(),
  poolAddress: orUnknown(poolAddress),
  dexType: orUnknown(label),
  canonicalLiquidity: z.unknown().optional(),
});

interface QuoteRequest {
  readonly tokenIn: OnchainRef;
  readonly tokenOut: OnchainRef;
  readonly amountInRaw: bigint;
}

export function createTokenMarkets(
  api: Api,
  { tokens, pools }: { tokens: Rows<Token>; pools: Rows<Pool> },
  tokenList: TokenMarkets['tokenList'],
  clock: VendorClock,
): TokenMarkets {
  const readPrice = api.find<{ token: OnchainRef; timeMs: number }, PastPrice | null>({
    request: ({ token, timeMs }) => aboutToken(token, '/price-at', { timestamp: formatTime(timeMs) }),
    read: readPastPrice,
  });

  const readContext = api.find<{ token: OnchainRef; timeMs: number | undefined }, unknown>({
    request: ({ token, timeMs }) =>
      aboutToken(token, '/pricing-context', { timestamp: timeMs === undefined ? undefined : formatTime(timeMs) }),
    read: (body) => body,
  });

  const readQuote = api.get<QuoteRequest, SwapQuote>({
    request: ({ tokenIn, tokenOut, amountInRaw }) => ({
      path: '/quote',
      query: {
        chainId: tokenIn.chain.evmChainId ?? undefined,
        tokenIn: tokenIn.address,
        tokenOut: tokenOut.address,
        amountIn: String(amountInRaw),
        // An amount to trade on should not come from the vendor's cache, nor from ours.
        refresh: 1,
      },
    }),
    lifetimeMs: 0,
    // "No pool" is told in the body, under a status that is not public.
    classify: ({ status, body }) =>
      [400, 404, 422].includes(status) && Quote.safeParse(body).success ? 'answer' : undefined,
    read(body, { tokenIn: { chain } }) {
      const { amountOut, poolAddress, dexType, canonicalLiquidity } = decode(SOURCE, Quote, body);
      const problem = vendorText(body, 'error');
      if (amountOut === null || problem) return { problem: problem ?? 'The source found no pool for this pair.' };
      const pool = poolAddress === undefined ? undefined : { chain, address: poolAddress };
      return { amountOutRaw: amountOut, pool, dex: dexType, canonicalLiquidity };
    },
  });

  return {
    tokenList,
    async marketData(token, call) {
      const answer = await tokens.read(token, call);
      return { ...answer, value: answer.value && toMarketData(answer.value, clock, call) };
    },
    async details(token, call) {
      const answer = await tokens.fetch(token, call);
      return { ...answer, value: answer.value && toDetails(answer.value) };
    },
    async poolData(pool, call) {
      const answer = await pools.read(pool, call);
      return { ...answer, value: answer.value && toPoolMarketData(answer.value) };
    },
    trendingRank: api.find<OnchainRef, number | null>({
      request: (token) => aboutToken(token, '/signals'),
      read: (body) => decode(SOURCE, Signals, body).signals?.trendingRank ?? null,
    }),
    priceAt: (token, timeMs, call) => readPrice({ token, timeMs }, call),
    pricingContext: (token, timeMs, call) => readContext({ token, timeMs }, call),
    quote: (tokenIn, tokenOut, amountInRaw, call) => readQuote({ tokenIn, tokenOut, amountInRaw }, call),
  };
}
