import type { SourceName } from '../../../src/domain/source-name.ts';
import type { SourceDescription } from './suite/index.ts';

/** What the descriptions of the four exchanges share. `adapt` turns a candle of the world into the exchange's. */
export function exchange(source: SourceName, adapt = (row, _world, _series) => ({ ...row, trades: null })) {
  const venue = source.toLowerCase();
  const subject = (base: string, thin: boolean): Pick<SourceDescription, 'market' | 'truth'> => {
    const series = { base, quote: 'USDT', venue, thin };
    return {
      market: `${venue}:${base}/USDT`,
      truth: (world, grid, range) => world.candles(series, grid, range).map((row) => adapt(row, world, series)),
    };
  };
  return {
    ...subject('BTC', false),
    sparse: { ...subject('THIN', true), readings: { emptyPeriods: 'absent' } },
    source,
    interval: 'MINUTE_1' as const,
    longPeriods: 1700,
    socket: true,
  };
}

export const editData = (body, edit) => ({ ...body, data: edit(body.data) });
