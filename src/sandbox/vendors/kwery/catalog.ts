import { floorToGrid, GRIDS } from '../../../domain/grid.ts';
import { formatTime } from '../../../domain/time.ts';
import type { World } from '../../world/world.ts';

const COINS = ['BTC', 'ETH', 'SOL', 'XRP'];
const BET_COINS = ['BTC', 'ETH', 'SOL'];
const MIDDLE = ['5m', '15m', '1h', '4h'];

export const UPSTREAMS = [
  { source: 'binance', label: 'Binance Spot', symbols: COINS, intervals: ['1s', ...MIDDLE, '1d'] },
  { source: 'binance_futures', label: 'Binance Futures', symbols: COINS, intervals: ['1s', ...MIDDLE, '1d'] },
  { source: 'chainlink', label: 'Chainlink Oracle', symbols: COINS, intervals: ['5m', '15m'] },
  { source: 'hyperliquid', label: 'Hyperliquid', symbols: COINS, intervals: [...MIDDLE, '1d'] },
  { source: 'polymarket', label: 'Polymarket', symbols: BET_COINS, intervals: [...MIDDLE, '24h'] },
  { source: 'kalshi', label: 'Kalshi', symbols: BET_COINS, intervals: [...MIDDLE, '24h'] },
];

export const PLANS = {
  free: { rows: 100, days: 14, credits: 150_000, perSecond: 5, perMinute: 15, barred: ['1s', '5m', '1d'] },
  business: { rows: 2500, days: 90, credits: 50_000_000, perSecond: 1000, perMinute: 60_000, barred: [] },
} satisfies Record<string, { barred: string[] } & Record<string, unknown>>;

export interface Question {
  readonly question: string;
  readonly condition_id: string;
  readonly clob_token_up: string;
  readonly clob_token_down: string;
  readonly end_time: string;
  readonly resolved_at: null;
}

/** One open question for each coin. */
export function questionOn(world: World, symbol: string, nowMs: number): Question {
  const token = (outcome: string): string => BigInt(`0x${world.hex(64, 'outcome', symbol, outcome)}`).toString();
  return {
    question: `Will ${symbol} end the year higher?`,
    condition_id: `0x${world.hex(64, 'condition', symbol)}`,
    clob_token_up: token('up'),
    clob_token_down: token('down'),
    end_time: formatTime(floorToGrid(GRIDS.YEAR_1, nowMs, 1)),
    resolved_at: null,
  };
}
