import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import type { Candle } from '../../domain/candle.ts';
import { storedDecimal } from '../../domain/decimal.ts';
import { toCandle } from './interval-series.ts';

const price = storedDecimal;
const amount = price.nullable();

const columns = [z.int(), price, price, price, price, amount, amount, z.int().nullable(), amount, amount] as const;

/** A closed candle's values as a list. Replicas store these in Redis, so a change needs a new format version there. */
export const Row = z.tuple([...columns, amount, amount]);
export type Row = z.infer<typeof Row>;

/** Without the taker volumes, which are then unknown. */
export const RowV1 = z.tuple(columns).transform((row): Row => [...row, null, null]);

export function toRow(candle: Candle): Row {
  const { openTimeMs, open, high, low, close, volume, quoteVolume, trades } = candle;
  const { fundingRate = null, openInterest = null, takerBuyVolume = null, takerBuyQuoteVolume = null } = candle;
  return [
    openTimeMs,
    open,
    high,
    low,
    close,
    volume,
    quoteVolume,
    trades,
    fundingRate,
    openInterest,
    takerBuyVolume,
    takerBuyQuoteVolume,
  ];
}

export function fromRow(series: Pick<Candle, 'market' | 'interval'>, row: Row): Candle {
  const [openTimeMs, open, high, low, close, volume, quoteVolume, trades, funding, interest, bought, spent] = row;
  const bar = {
    openTimeMs,
    open,
    high,
    low,
    close,
    volume,
    quoteVolume,
    trades,
    fundingRate: funding ?? undefined,
    openInterest: interest ?? undefined,
    takerBuyVolume: bought ?? undefined,
    takerBuyQuoteVolume: spent ?? undefined,
  };
  return toCandle(series, bar, true);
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
