import { z } from 'zod';
import { cleanText } from '../../domain/foreign-text.ts';
import type { Coin } from '../shared/capabilities/token-research.ts';
import {
  amount,
  count,
  label,
  link,
  listOf,
  percentAsFraction,
  price,
  prose,
  timeMs,
} from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';

const MAX_ADDRESS_LENGTH = 500;

function inUsd<T>(value: z.ZodType<T>): z.ZodType<T | undefined> {
  return wire.orUnknown(z.object({ usd: value }).transform(({ usd }) => usd));
}

const MARKET_DATA = z
  .object({
    current_price: inUsd(price),
    market_cap: inUsd(price),
    fully_diluted_valuation: inUsd(price),
    total_volume: inUsd(amount),
    high_24h: inUsd(price),
    low_24h: inUsd(price),
    ath: inUsd(price),
    ath_date: inUsd(timeMs),
    atl: inUsd(price),
    atl_date: inUsd(timeMs),
    price_change_percentage_24h: percentAsFraction,
    price_change_percentage_7d: percentAsFraction,
    price_change_percentage_30d: percentAsFraction,
    price_change_percentage_1y: percentAsFraction,
    circulating_supply: amount,
    total_supply: amount,
    max_supply: amount,
  })
  .transform((market) => ({
    priceUsd: market.current_price,
    marketCapUsd: market.market_cap,
    fdvUsd: market.fully_diluted_valuation,
    volumeUsd24h: market.total_volume,
    highUsd24h: market.high_24h,
    lowUsd24h: market.low_24h,
    allTimeHighUsd: market.ath,
    allTimeHighAtMs: market.ath_date,
    allTimeLowUsd: market.atl,
    allTimeLowAtMs: market.atl_date,
    priceChange24h: market.price_change_percentage_24h,
    priceChange7d: market.price_change_percentage_7d,
    priceChange30d: market.price_change_percentage_30d,
    priceChange1y: market.price_change_percentage_1y,
    circulatingSupply: market.circulating_supply,
    totalSupply: market.total_supply,
    maxSupply: market.max_supply,
  }));

const CONTRACT = z.object({ contract_address: z.string(), decimal_place: wire.orUnknown(wire.tokenDecimals) });

const CONTRACTS = z
  .record(z.string(), wire.orUnknown(CONTRACT))
  .catch({})
  .transform((byPlatform) =>
    Object.entries(byPlatform).flatMap(([name, contract]) => {
      const platform = cleanText(name);
      const address = contract && cleanText(contract.contract_address, MAX_ADDRESS_LENGTH);
      return platform && address ? [{ platform, address, decimals: contract?.decimal_place }] : [];
    }),
  );

export const COIN: z.ZodType<Coin> = z
  .object({
    id: wire.label,
    name: label,
    symbol: label,
    image: wire.orUnknown(z.object({ large: link })),
    description: wire.orUnknown(z.object({ en: prose })),
    categories: listOf(label),
    links: wire.orUnknown(
      z.object({ homepage: listOf(link), twitter_screen_name: label, telegram_channel_identifier: label }),
    ),
    detail_platforms: CONTRACTS,
    market_cap_rank: count,
    market_data: wire.orUnknown(MARKET_DATA),
    last_updated: timeMs,
  })
  .transform((coin) => ({
    coingeckoId: coin.id,
    name: coin.name,
    symbol: coin.symbol,
    logoUrl: coin.image?.large,
    description: coin.description?.en,
    categories: coin.categories,
    websites: coin.links?.homepage ?? [],
    twitterHandle: coin.links?.twitter_screen_name,
    telegramHandle: coin.links?.telegram_channel_identifier,
    contracts: coin.detail_platforms,
    marketCapRank: coin.market_cap_rank,
    updatedAtMs: coin.last_updated,
    ...coin.market_data,
  }));
