import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import type { Candle } from '../../domain/candle.ts';
import { storedDecimal } from '../../domain/decimal.ts';
import { toCandle } from './interval-series.ts';

const price = storedDecimal;
const amount = price.nullable();

/** A closed candle's values as a list. Replicas store these in Redis, so a change needs a new format version there. */
export const Row = z.tuple([z.int(), price, price, price, price, amount, amount, z.int().nullable(), amount, amount]);
export type Row = z.infer<typeof Row>;

export function toRow(candle: Candle): Row {
  const { openTimeMs, open, high, low, close, volume, quoteVolume, trades, fundingRate, openInterest } = candle;
  return [openTimeMs, open, high, low, close, volume, quoteVolume, trades, fundingRate ?? null, openInterest ?? null];
}

export function fromRow(series: Pick<Candle, 'market' | 'interval'>, row: Row): Candle {
  const [openTimeMs, open, high, low, close, volume, quoteVolume, trades, funding, interest] = row;
  const [fundingRate, openInterest] = [funding ?? undefined, interest ?? undefined];
  return toCandle(
    series,
    { openTimeMs, open, high, low, close, volume, quoteVolume, trades, fundingRate, openInterest },
    true,
  );
}

/**
 * Turns settled candles into deflated text outside the JavaScript heap, at a tenth of their size, and gives the function that
 * turns them back. Undefined if rows could not hold all that they say.
 */
export function pack(candles: readonly Candle[]): (() => Candle[]) | undefined {
  const [first] = candles;
  if (!first || !candles.every(({ closed, filled, market }) => closed && !filled && market === first.market))
    return undefined;
  const deflated = deflateRawSync(JSON.stringify(candles.map(toRow)), { level: 1 });
  // A copy, because zlib's result is a view of a larger buffer.
  return unpacker({ market: first.market, interval: first.interval }, new Uint8Array(deflated));
}

/** A function of its own, so that the closure does not keep the candles alive. */
function unpacker(series: Pick<Candle, 'market' | 'interval'>, bytes: Uint8Array): () => Candle[] {
  return () => {
    const rows: Row[] = JSON.parse(inflateRawSync(bytes).toString());
    return rows.map((row) => fromRow(series, row));
  };
}
