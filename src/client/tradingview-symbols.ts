import { type Client, required } from './client.ts';
import { WickgateError } from './errors.ts';
import { type Interval, MarketDetailsDocument } from './generated/operations.ts';
import { readHistory } from './history.ts';
import { priceDecimals } from './precision.ts';
import type { SymbolInfo } from './tradingview-types.ts';

/** Finest first. */
export const RESOLUTIONS: ReadonlyMap<string, Interval> = new Map([
  ['1S', 'SECOND_1'],
  ['1', 'MINUTE_1'],
  ['3', 'MINUTE_3'],
  ['5', 'MINUTE_5'],
  ['15', 'MINUTE_15'],
  ['30', 'MINUTE_30'],
  ['60', 'HOUR_1'],
  ['120', 'HOUR_2'],
  ['240', 'HOUR_4'],
  ['360', 'HOUR_6'],
  ['480', 'HOUR_8'],
  ['720', 'HOUR_12'],
  ['1D', 'DAY_1'],
  ['1W', 'WEEK_1'],
  ['1M', 'MONTH_1'],
  ['12M', 'YEAR_1'],
]);

export function intervalOf(resolution: string): Interval {
  // Older versions of the library write a day as `D`.
  const interval = RESOLUTIONS.get(resolution) ?? RESOLUTIONS.get(resolution.replace(/^[SDWM]$/, '1$&'));
  if (interval) return interval;
  throw new WickgateError({ message: `There is no resolution ${resolution}.`, extensions: { code: 'BAD_USER_INPUT' } });
}

export function exchangeOf(symbol: string): string {
  return symbol.slice(0, symbol.indexOf(':'));
}

export async function describeSymbol(client: Client, name: string): Promise<SymbolInfo> {
  const { data, errors } = await client.query(MarketDetailsDocument, { symbol: name }, client.closed);
  const { symbol, base, quote, description, intervals, priceStep } = required(data.market, errors);
  const resolutions = [...RESOLUTIONS].filter(([, interval]) => intervals.includes(interval)).map(([text]) => text);
  const minutes = resolutions.filter((text) => /^\d+$/.test(text));

  const interval = intervals.includes('HOUR_1') ? 'HOUR_1' : 'DAY_1';
  const [latest] = (await readHistory(client, { market: symbol, interval, last: 1 }, client.closed)).nodes;
  const decimals = priceDecimals(priceStep, latest?.close);

  return {
    name: symbol,
    ticker: symbol,
    description: description ?? (base && quote ? `${base}/${quote}` : symbol),
    type: 'crypto',
    exchange: exchangeOf(symbol),
    listed_exchange: exchangeOf(symbol),
    session: '24x7',
    timezone: 'Etc/UTC',
    format: 'price',
    minmov: Math.round(Number(`${priceStep}e${decimals}`)) || 1,
    pricescale: Number(`1e${decimals}`),
    supported_resolutions: resolutions,
    has_seconds: intervals.includes('SECOND_1'),
    seconds_multipliers: ['1'],
    has_intraday: minutes.length > 0,
    intraday_multipliers: minutes,
    has_daily: true,
    has_weekly_and_monthly: true,
    monthly_multipliers: ['1', '12'],
    visible_plots_set: latest && (latest.volume ?? latest.quoteVolume) === null ? 'ohlc' : 'ohlcv',
    volume_precision: 4,
    data_status: 'streaming',
  };
}
