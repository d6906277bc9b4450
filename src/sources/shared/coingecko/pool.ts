import { z } from 'zod';
import type { OnchainRef } from '../../../domain/address.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { PoolActivity, PoolBalance, PoolFacts, TokenFacts } from '../../../domain/onchain.ts';
import * as wire from '../wire.ts';
import { protocolOfDex } from './dex.ts';
import { exactRatio } from './ratio.ts';
import { TOKEN_IDENTITY } from './token.ts';
import { amount, count, label, percentAsFraction, price, share, timeMs, tokenInId } from './values.ts';

/** What a by-address reply fills, when asked with `POOL_DETAILS`. */
export const POOL_FIELDS: readonly (keyof PoolFacts)[] = [
  'name',
  'protocol',
  'token0',
  'token1',
  'baseSide',
  'feeRate',
  'price',
  'priceUsd0',
  'priceUsd1',
  'priceNative0',
  'priceNative1',
  'tvlUsd',
  'balance0',
  'balance1',
  'statsDay1',
  'activity',
  'lockedLiquidityShare',
  'createdAtMs',
];

export const POOL_INCLUDES = 'base_token,quote_token,dex';
export const POOL_DETAILS = { include: POOL_INCLUDES, include_volume_breakdown: true, include_composition: true };

const WINDOW_MINUTES = { m5: 5, m15: 15, m30: 30, h1: 60, h6: 360, h24: 1440 };
/** Curve and Balancer pools have eight at most. */
const MAX_EXTRA_TOKENS = 14;

function byWindow<T>(value: z.ZodType<T>): z.ZodType<Record<string, T | undefined>> {
  return z.record(z.string(), wire.orUnknown(value)).catch({});
}

const RELATED_ID = wire.orUnknown(z.object({ data: z.object({ id: z.string() }) }).transform(({ data }) => data.id));

const RELATED_IDS = wire.orUnknown(
  z.object({ data: z.array(z.object({ id: z.string() })) }).transform(({ data }) => data.map(({ id }) => id)),
);

export const POOL_RESOURCE = z.object({
  id: z.string(),
  attributes: z.object({
    address: z.string(),
    name: label,
    pool_created_at: timeMs,
    pool_fee_percentage: share,
    locked_liquidity_percentage: share,
    reserve_in_usd: amount,
    base_token_price_usd: price,
    quote_token_price_usd: price,
    base_token_price_native_currency: price,
    quote_token_price_native_currency: price,
    base_token_price_quote_token: price,
    quote_token_price_base_token: price,
    base_token_balance: amount,
    quote_token_balance: amount,
    base_token_liquidity_usd: amount,
    quote_token_liquidity_usd: amount,
    price_change_percentage: byWindow(percentAsFraction),
    volume_usd: byWindow(amount),
    buy_volume_usd: byWindow(amount),
    sell_volume_usd: byWindow(amount),
    transactions: byWindow(z.object({ buys: count, sells: count, buyers: count, sellers: count })),
  }),
  relationships: wire.orUnknown(
    z.object({ base_token: RELATED_ID, quote_token: RELATED_ID, quote_tokens: RELATED_IDS, dex: RELATED_ID }),
  ),
});

export type PoolResource = z.infer<typeof POOL_RESOURCE>;

/** The attributes of each included resource, by type and id. */
export const INCLUDED: z.ZodType<ReadonlyMap<string, unknown>> = z
  .array(wire.orUnknown(z.object({ type: z.string(), id: z.string(), attributes: z.unknown() })))
  .catch([])
  .transform((items) => new Map(items.flatMap((item) => (item ? [[`${item.type} ${item.id}`, item.attributes]] : []))));

const DEX = z.object({ name: label }).catch({ name: undefined });

export function toPool(ref: OnchainRef, resource: PoolResource, included: ReadonlyMap<string, unknown>): PoolFacts {
  const { chain, address } = ref;
  const { attributes, relationships } = resource;
  const token = (id: string | undefined): TokenFacts | undefined => {
    const found = id === undefined ? undefined : tokenInId(chain, id);
    return found && { ...found, ...TOKEN_IDENTITY.safeParse(included.get(`token ${id}`)).data };
  };
  const dexId = relationships?.dex ?? '';
  const volumeUsd = attributes.volume_usd.h24;
  const base = token(relationships?.base_token);
  const quote = token(relationships?.quote_token);
  // `quote_tokens` may or may not repeat the first quote.
  const extraIds = new Set(relationships?.quote_tokens);
  for (const id of [relationships?.base_token, relationships?.quote_token]) extraIds.delete(id ?? '');
  const extra = [...extraIds].slice(0, MAX_EXTRA_TOKENS).map((id) => token(id) ?? null);
  const extraTokens = extra.length > 0 ? extra : unnamedTokens(attributes.name, [base, quote]);
  return {
    chain,
    address,
    name: attributes.name,
    protocol: protocolOfDex(chain, dexId, DEX.parse(included.get(`dex ${dexId}`)).name),
    feeRate: attributes.pool_fee_percentage,
    tvlUsd: attributes.reserve_in_usd,
    statsDay1: volumeUsd && { volumeUsd },
    activity: activityOf(attributes),
    lockedLiquidityShare: attributes.locked_liquidity_percentage,
    createdAtMs: attributes.pool_created_at,
    ...(base && quote && sidesOf(base, quote, attributes)),
    ...(base && quote && extraTokens.length > 0 && { extraTokens }),
  };
}

/** Without `quote_tokens`, only a name such as "USDT / WBTC / WETH" tells. A symbol may hold that separator itself. */
function unnamedTokens(name: string | undefined, named: readonly (TokenFacts | undefined)[]): null[] {
  const separators = (text = ''): number => text.split(' / ').length - 1;
  const count = named.reduce((rest, token) => rest - separators(token?.symbol), separators(name) - 1);
  return Array.from({ length: Math.min(Math.max(count, 0), MAX_EXTRA_TOKENS) }, () => null);
}

type Attributes = PoolResource['attributes'];

/** A pool's USD prices stay off its tokens: a thin pool's price is not the token's. */
function sidesOf(baseToken: TokenFacts, quoteToken: TokenFacts, attributes: Attributes): Partial<PoolFacts> {
  const base = {
    token: baseToken,
    ratio: attributes.base_token_price_quote_token,
    priceUsd: attributes.base_token_price_usd,
    priceNative: attributes.base_token_price_native_currency,
    balance: balanceOf(attributes.base_token_balance, attributes.base_token_liquidity_usd),
  };
  const quote = {
    token: quoteToken,
    ratio: attributes.quote_token_price_base_token,
    priceUsd: attributes.quote_token_price_usd,
    priceNative: attributes.quote_token_price_native_currency,
    balance: balanceOf(attributes.quote_token_balance, attributes.quote_token_liquidity_usd),
  };
  const baseSide = baseToken.chain.evmChainId !== null && quoteToken.address < baseToken.address ? 1 : 0;
  const [side0, side1] = baseSide === 0 ? [base, quote] : [quote, base];
  return {
    baseSide,
    token0: side0.token,
    token1: side1.token,
    price: exactRatio(side0, side1),
    priceUsd0: side0.priceUsd,
    priceUsd1: side1.priceUsd,
    priceNative0: side0.priceNative,
    priceNative1: side1.priceNative,
    balance0: side0.balance,
    balance1: side1.balance,
  };
}

function balanceOf(held: Decimal | undefined, valueUsd: Decimal | undefined): PoolBalance | undefined {
  return (held ?? valueUsd) && { amount: held, valueUsd };
}

function activityOf(attributes: Attributes): PoolActivity[] | undefined {
  const windows = Object.entries(WINDOW_MINUTES).flatMap(([window, windowMinutes]) => {
    const figures = {
      priceChange: attributes.price_change_percentage[window],
      volumeUsd: attributes.volume_usd[window],
      buyVolumeUsd: attributes.buy_volume_usd[window],
      sellVolumeUsd: attributes.sell_volume_usd[window],
      ...attributes.transactions[window],
    };
    return Object.values(figures).some((value) => value !== undefined) ? [{ windowMinutes, ...figures }] : [];
  });
  return windows.length > 0 ? windows : undefined;
}
