import type { CandleHistory, CandlePage } from '../../candles/types.ts';
import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { add, type Decimal, max, min } from '../../domain/decimal.ts';
import { GRIDS, type Interval } from '../../domain/grid.ts';
import { mergeProvenance, type Provenance, type WarningCode } from '../../domain/provenance.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { SourceTicker } from '../../sources/shared/capabilities/tickers.ts';
import type { Market } from '../types.ts';
import type { Ticker } from './ticker.ts';

/** Finer candles would place the start of the day more exactly, for five times the rows. */
const FINEST_MS = 5 * MINUTE_MS;
/** With any other warning, part of the day is unknown. */
const HARMLESS: readonly WarningCode[] = ['GAP', 'NOT_INDEXED'];

export interface LatestPrice {
  readonly price: Decimal | null;
  readonly provenance: readonly Provenance[];
}

/** The vendor's live rate where it has one, else the close of the latest candle. */
export async function latestPrice(history: CandleHistory, market: Market, call: Call): Promise<LatestPrice> {
  if (market.liveRate) {
    const { value, provenance } = await market.liveRate(call);
    return { price: value, provenance: [provenance] };
  }
  // Any interval ends on the same price. One call for hours finds a quiet market's last trade where minutes take many.
  const natives = market.series[0]?.intervals ?? [];
  const interval = natives.findLast((native) => GRIDS[native].lengthMs <= HOUR_MS) ?? natives[0];
  if (!interval) return { price: null, provenance: [] };
  const page = await history.page({ market, interval, last: 1 }, call);
  return { price: page.candles[0]?.close ?? null, provenance: page.provenance };
}

/** The 24 hours are those of the candles that opened within them, so they can be short by up to one candle. */
export async function tickerFromCandles(
  history: CandleHistory,
  market: Market,
  nowMs: number,
  call: Call,
): Promise<Ticker> {
  const interval = intervalForDay(market);
  const day = interval && (await history.page({ market, interval, fromMs: nowMs - DAY_MS }, call));
  const close = market.liveRate ? undefined : day?.candles.at(-1)?.close;
  const latest = close ? { price: close, provenance: [] } : await latestPrice(history, market, call);
  const lastPrice = latest.price ?? undefined;
  return {
    symbol: market.symbol,
    lastPrice,
    ...(day && figuresOf(day, lastPrice)),
    provenance: mergeProvenance([...(day?.provenance ?? []), ...latest.provenance]),
  };
}

/** The finest of the source's own intervals in which one request gives a day. */
function intervalForDay({ series: [series] }: Market): Interval | undefined {
  const fitting = series?.intervals.filter((interval) => {
    const { lengthMs } = GRIDS[interval];
    return lengthMs >= FINEST_MS && lengthMs <= HOUR_MS && series.pageSize(interval) > DAY_MS / lengthMs;
  });
  return fitting?.sort((a, b) => GRIDS[a].lengthMs - GRIDS[b].lengthMs)[0];
}

function figuresOf({ candles, warnings }: CandlePage, lastPrice: Decimal | undefined): SourceTicker {
  const [first] = candles;
  if (!first || warnings.some(({ code }) => !HARMLESS.includes(code))) return {};
  return {
    open24h: first.open,
    // A live rate can be newer than every candle.
    high24h: candles.reduce((highest, { high }) => max(highest, high), lastPrice ?? first.high),
    low24h: candles.reduce((lowest, { low }) => min(lowest, low), lastPrice ?? first.low),
    volume24h: sumOf(candles, 'volume'),
    quoteVolume24h: sumOf(candles, 'quoteVolume'),
  };
}

function sumOf(candles: readonly Candle[], field: 'volume' | 'quoteVolume'): Decimal | undefined {
  const amounts = candles.flatMap((candle) => candle[field] ?? []);
  return amounts.length === candles.length ? amounts.reduce(add) : undefined;
}
