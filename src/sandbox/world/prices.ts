import { LRUCache } from 'lru-cache';
import type { Clock } from '../../domain/clock.ts';
import { type Decimal, decimal } from '../../domain/decimal.ts';
import { ceilToGrid, closeTimeOf, floorToGrid, GRIDS } from '../../domain/grid.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import { assetOf, dayOpenUsd } from './assets.ts';
import type { Chance } from './chance.ts';
import { joinSpans, type Span, splitSpan } from './split.ts';
import type { SeriesSpec, World, WorldCandle } from './world.ts';

const STARTS_AT_MS = Date.UTC(2021, 0, 1);
const PART_LENGTH_MS = new Map([
  [DAY_MS, HOUR_MS],
  [HOUR_MS, MINUTE_MS],
  [MINUTE_MS, SECOND_MS],
]);

/** A series, with the powers of ten in which its prices and quantities are whole numbers. */
interface Series extends SeriesSpec {
  readonly key: string;
  /** Pairs that differ only in venue or in the money that they are quoted in get the same shapes. */
  readonly shapeKey: string;
  readonly pricePower: number;
  readonly lotPower: number;
  readonly quoteLotPower: number;
}

export type Prices = Pick<World, 'startsAtMs' | 'candles' | 'price' | 'priceStep'>;

export function createPrices(chance: Chance, clock: Clock): Prices {
  const days = new LRUCache<string, Span>({ max: 20_000 });
  // A ticker needs five splits, and four exchanges may be asked for those of all their markets.
  const splits = new LRUCache<string, (Span | null)[]>({ max: 3000 });

  function describe(spec: SeriesSpec): Series {
    const base = assetOf(chance, spec.base);
    const quote = assetOf(chance, spec.quote);
    const power = (value: number, digits: number): number => Math.floor(Math.log10(value)) - digits + 1;
    return {
      ...spec,
      key: `${spec.base}/${spec.quote}/${spec.venue ?? ''}/${spec.thin ?? false}`,
      shapeKey: quote.money ? spec.base : `${spec.base}/${spec.quote}`,
      pricePower: power(base.typicalUsd / quote.typicalUsd, 7),
      lotPower: power(base.dailyVolumeUsd / base.typicalUsd, 11),
      quoteLotPower: power(base.dailyVolumeUsd / quote.typicalUsd, 11),
    };
  }

  function makeDay(series: Series, day: number): Span {
    const { base, quote, venue } = series;
    const premium = venue ? 1 + (chance.random('premium', venue, base) - 0.5) * 4e-4 : 1;
    const priceOn = (at: number): number => (premium * dayOpenUsd(chance, base, at)) / dayOpenUsd(chance, quote, at);
    const [open, close] = [priceOn(day), priceOn(day + 1)];
    const random = chance.stream('day', series.shapeKey, day);
    const volatility = Math.max(assetOf(chance, base).volatility, assetOf(chance, quote).volatility);
    const wick = (): number => 1 + volatility * (0.1 + 0.5 * random());
    const busy = 0.5 + chance.random('volume', series.key, day);
    const volume = (busy * assetOf(chance, base).dailyVolumeUsd) / assetOf(chance, base).typicalUsd;
    return {
      open,
      close,
      high: Math.max(open, close) * wick(),
      low: Math.min(open, close) / wick(),
      lots: Math.round(volume / 10 ** series.lotPower),
      quoteLots: Math.round((volume * (open + close)) / 2 / 10 ** series.quoteLotPower),
      trades: Math.round(busy * 600_000),
    };
  }

  function makeParts(series: Series, whole: Span, openMs: number, lengthMs: number, partMs: number): (Span | null)[] {
    const sparse = series.thin && partMs === MINUTE_MS;
    const quiet = chance.stream('quiet', series.shapeKey, openMs);
    // An hour's first minute always trades, so no hour is empty.
    const traded = Array.from({ length: lengthMs / partMs }, (_, i) => !sparse || i === 0 || quiet() < 0.4);
    const random = chance.stream('split', series.shapeKey, lengthMs, openMs);
    const parts = splitSpan(whole, traded.filter(Boolean).length, partMs / SECOND_MS, random);
    return traded.map((hasTrades) => (hasTrades ? (parts.shift() ?? null) : null));
  }

  /** The part of `whole` that lies in the range. */
  function clip(series: Series, whole: Span | null, openMs: number, lengthMs: number, range: TimeRange): Span | null {
    const partMs = PART_LENGTH_MS.get(lengthMs);
    if (!whole || !partMs || (range.fromMs <= openMs && openMs + lengthMs <= range.toMs)) return whole;
    const key = `${series.key}/${lengthMs}/${openMs}`;
    const parts = remembered(splits, key, () => makeParts(series, whole, openMs, lengthMs, partMs));
    let joined: Span | null = null;
    const first = Math.max(0, Math.floor((range.fromMs - openMs) / partMs));
    for (let i = first; i < parts.length && openMs + i * partMs < range.toMs; i++) {
      joined = joinSpans(joined, clip(series, parts[i] ?? null, openMs + i * partMs, partMs, range));
    }
    return joined;
  }

  function spanOf(series: Series, range: TimeRange): Span | null {
    let joined: Span | null = null;
    for (let day = Math.floor(Math.max(range.fromMs, STARTS_AT_MS) / DAY_MS); day * DAY_MS < range.toMs; day++) {
      const whole = remembered(days, `${series.key}/${day}`, () => makeDay(series, day));
      joined = joinSpans(joined, clip(series, whole, day * DAY_MS, DAY_MS, range));
    }
    return joined;
  }

  return {
    startsAtMs: STARTS_AT_MS,
    priceStep: (spec) => scaled(1, describe(spec).pricePower),

    price(spec, timeMs = clock.now()) {
      const series = describe(spec);
      const atMs = Math.max(timeMs, STARTS_AT_MS);
      const span = spanOf(series, { fromMs: floorToGrid(GRIDS.HOUR_1, atMs), toMs: tradedUntil(atMs) });
      return published(series, span?.close ?? Number.NaN);
    },

    candles(spec, grid, range, asOfMs = clock.now()) {
      const series = describe(spec);
      const untilMs = tradedUntil(asOfMs);
      const candles: WorldCandle[] = [];
      let fromMs = Math.max(ceilToGrid(grid, range.fromMs), floorToGrid(grid, STARTS_AT_MS));
      while (fromMs < Math.min(range.toMs, untilMs)) {
        const closeMs = closeTimeOf(grid, fromMs);
        const span = spanOf(series, { fromMs, toMs: Math.min(closeMs, untilMs) });
        if (span) candles.push(toCandle(series, span, fromMs, closeMs <= asOfMs));
        fromMs = closeMs;
      }
      return candles;
    },
  };
}

/** All trades of a second happen as it begins. */
function tradedUntil(timeMs: number): number {
  return closeTimeOf(GRIDS.SECOND_1, timeMs);
}

function toCandle(series: Series, span: Span, openTimeMs: number, closed: boolean): WorldCandle {
  return {
    openTimeMs,
    open: published(series, span.open),
    high: published(series, span.high),
    low: published(series, span.low),
    close: published(series, span.close),
    volume: scaled(span.lots, series.lotPower),
    quoteVolume: scaled(span.quoteLots, series.quoteLotPower),
    trades: span.trades,
    closed,
  };
}

/** Rounding keeps order, so the highest of the rounded parts is still the rounded high of the whole. */
function published(series: Series, price: number): Decimal {
  return scaled(Math.round(price / 10 ** series.pricePower), series.pricePower);
}

function scaled(units: number, power: number): Decimal {
  if (power >= 0) return decimal(`${units}${'0'.repeat(power)}`);
  const digits = String(units).padStart(1 - power, '0');
  return decimal(`${digits.slice(0, power)}.${digits.slice(power)}`);
}

function remembered<T extends object>(cache: LRUCache<string, T>, key: string, make: () => T): T {
  const held = cache.get(key);
  if (held) return held;
  const value = make();
  cache.set(key, value);
  return value;
}
