import { type Decimal, ONE, subtract } from '../../../domain/decimal.ts';
import { GRIDS, type Grid } from '../../../domain/grid.ts';
import { formatTime, type TimeRange } from '../../../domain/time.ts';
import type { VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import type { SeriesSpec, WorldCandle } from '../../world/world.ts';
import { questionOn } from './catalog.ts';

export const GRID_BY_NAME: ReadonlyMap<string, Grid> = new Map([
  ['1s', GRIDS.SECOND_1],
  ['5m', GRIDS.MINUTE_5],
  ['15m', GRIDS.MINUTE_15],
  ['1h', GRIDS.HOUR_1],
  ['4h', GRIDS.HOUR_4],
  ['1d', GRIDS.DAY_1],
  ['24h', GRIDS.DAY_1],
]);

function kwerySeries(source: string, symbol: string): SeriesSpec {
  if (source === 'polymarket' || source === 'kalshi')
    return { base: 'ODDS', quote: 'USD', venue: `${source} ${symbol}` };
  return { base: symbol, quote: source.startsWith('binance') ? 'USDT' : 'USD', venue: source };
}

export interface RowQuery {
  readonly source: string;
  readonly symbol: string;
  readonly interval: string;
  readonly grid: Grid;
  readonly range: TimeRange;
}

interface Row extends Record<string, unknown> {
  readonly timestamp: string;
  readonly token_id?: string;
}

/** Oldest first. Polymarket has a row for each outcome at each time. */
export function candleRows({ world, clock, readings }: VendorContext, query: RowQuery): Row[] {
  const { source, symbol, interval, grid, range } = query;
  const candles = world.candles(kwerySeries(source, symbol), grid, range);

  return candles
    .filter(({ closed }) => closed || readings['kwery.forming'] !== 'absent')
    .flatMap((candle): Row[] => {
      const time = formatTime(candle.openTimeMs).replace('.000Z', '+00:00');
      const row = { timestamp: time, symbol, source, interval, ...prices(candle) };
      const volume = jsonNumber(candle.volume);
      const random = world.random('funding', source, symbol, candle.openTimeMs);
      const perpetual = {
        funding_rate: Math.round(random * 300 - 100) / 1e6,
        open_interest: Math.round(2e4 + random * 1e4),
      };

      if (source === 'binance') return [{ ...row, volume, num_trades: candle.trades }];
      if (source === 'chainlink') return [{ ...row, volume: null }];
      if (source === 'kalshi') return [{ ...row, volume }];
      if (source !== 'polymarket') return [{ ...row, volume, ...perpetual }];
      const { question, condition_id, clob_token_up, clob_token_down } = questionOn(world, symbol, clock.now());
      const bet = { ...row, question, condition_id, volume: jsonNumber(candle.quoteVolume) };
      return [
        { ...bet, token_id: clob_token_up, outcome: 'Up' },
        { ...bet, ...prices(opposite(candle)), token_id: clob_token_down, outcome: 'Down' },
      ];
    });
}

type Prices = Pick<WorldCandle, 'open' | 'high' | 'low' | 'close'>;

function prices({ open, high, low, close }: Prices): Record<keyof Prices, unknown> {
  return { open: jsonNumber(open), high: jsonNumber(high), low: jsonNumber(low), close: jsonNumber(close) };
}

function opposite({ open, high, low, close }: Prices): Prices {
  const against = (price: Decimal): Decimal => subtract(ONE, price);
  return { open: against(open), high: against(low), low: against(high), close: against(close) };
}
