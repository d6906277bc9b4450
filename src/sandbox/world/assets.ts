import type { Chance } from './chance.ts';
import type { World } from './world.ts';

export interface Asset {
  /** The USD price that it drifts around. */
  readonly typicalUsd: number;
  /** The size of a day's move, as a fraction. */
  readonly volatility: number;
  readonly dailyVolumeUsd: number;
  /** A currency that others are quoted in; its own moves do not shape a pair's chart. */
  readonly money: boolean;
}

const coin = (typicalUsd: number, dailyVolumeUsd: number, volatility = 0.035): Asset => ({
  typicalUsd,
  volatility,
  dailyVolumeUsd,
  money: false,
});
const money = (typicalUsd: number, volatility: number): Asset => ({
  typicalUsd,
  volatility,
  dailyVolumeUsd: 5e7,
  money: true,
});

const KNOWN: Readonly<Record<string, Asset>> = {
  USD: money(1, 0),
  USDT: money(1, 0.0002),
  USDC: money(1, 0.0002),
  DAI: money(1, 0.0003),
  EUR: money(1.1, 0.003),
  NGN: money(1 / 1500, 0.004),
  ZAR: money(1 / 18, 0.005),
  KES: money(1 / 130, 0.002),
  GHS: money(1 / 12, 0.004),
  UGX: money(1 / 3700, 0.002),
  BTC: coin(80_000, 1.5e9, 0.022),
  ETH: coin(3000, 8e8, 0.03),
  SOL: coin(150, 4e8),
  XRP: coin(2.1, 2e8),
  BNB: coin(650, 1e8),
  DOGE: coin(0.18, 1e8),
  LINK: coin(16, 4e7),
  UNI: coin(8, 2e7),
  PEPE: coin(1.1e-5, 6e7, 0.06),
  BONK: coin(2e-5, 2e7, 0.06),
  // The price of a bet, which has to stay between 0 and 1.
  ODDS: coin(0.4, 1e5, 0.02),
  MOTE: coin(1e-12, 2e5, 0.07),
  DUST: coin(2.2e-21, 3e3, 0.07),
};

export function assetOf(chance: Chance, symbol: string): Asset {
  const known = Object.hasOwn(KNOWN, symbol) ? KNOWN[symbol] : undefined;
  return known ?? coin(10 ** (chance.random('price', symbol) * 5 - 3), 10 ** (4 + 3 * chance.random('size', symbol)));
}

/** The USD price at the start of a day: smooth noise at several wavelengths, which looks like a random walk. */
export function dayOpenUsd(chance: Chance, symbol: string, day: number): number {
  const { typicalUsd, volatility } = assetOf(chance, symbol);
  let drift = 0;
  for (const days of [1, 3, 9, 27, 81, 243]) {
    const knot = Math.floor(day / days);
    const at = (index: number): number => chance.random('drift', symbol, days, index) - 0.5;
    drift += (at(knot) + (at(knot + 1) - at(knot)) * (day / days - knot)) * Math.sqrt(days);
  }
  return typicalUsd * Math.exp(2 * volatility * drift);
}

const pairs = (quote: string, bases: string[]): World['spotMarkets'] =>
  bases.map((base) => ({ base, quote, active: true }));

export const SPOT_MARKETS: World['spotMarkets'] = [
  ...pairs('USDT', ['BTC', 'ETH', 'SOL', 'XRP', 'BNB', 'DOGE', 'LINK', 'UNI', 'PEPE', 'USDC']),
  ...pairs('USDC', ['BTC', 'ETH', 'SOL']),
  ...pairs('BTC', ['ETH', 'SOL']),
  ...pairs('EUR', ['BTC']),
  { base: 'THIN', quote: 'USDT', thin: true, active: true },
  { base: 'HALT', quote: 'USDT', active: false },
  // Enough markets to fill a connection and to spread a load over.
  ...pairs(
    'USDT',
    Array.from({ length: 110 }, (_, index) => `SIM${index + 1}`),
  ),
];
