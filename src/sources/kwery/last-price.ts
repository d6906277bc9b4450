import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { CandleWindow } from '../shared/capabilities/candles.ts';
import { RETENTION_DAYS, type WindowReader } from './candles.ts';
import type { Instrument } from './upstreams.ts';

/** Every row costs credits, so a price is read from the last few periods, and at most once a minute. */
export const PRICE_LIFETIME_MS = MINUTE_MS;
const RECENT_PERIODS = 3;
const REFUSAL_LIFETIME_MS = HOUR_MS;

/** The intervals come finest first. */
export type PriceReader = (
  instrument: Instrument,
  intervals: readonly Interval[],
  call: Call,
) => Promise<Sourced<Decimal | null>>;

function latestClose({ bars }: CandleWindow): Decimal | null {
  const priced = bars.filter(({ close }) => close !== ZERO && !close.startsWith('-'));
  return priced.toSorted((a, b) => b.openTimeMs - a.openTimeMs)[0]?.close ?? null;
}

/**
 * The vendor may leave out the forming candle, so the latest price is in the finest interval that the plan allows.
 * Coarser ones find the last trade of a market that has gone quiet.
 */
export function priceReader(read: WindowReader, clock: Clock, vendorClock: VendorClock): PriceReader {
  const refusedUntilMs = new Map<string, number>();

  async function closeSince(
    instrument: Instrument,
    interval: Interval,
    spanMs: number,
    call: Call,
  ): Promise<Sourced<Decimal | null>> {
    // Within one minute the request is the same, and so is shared.
    const grid = GRIDS[interval].lengthMs < MINUTE_MS ? GRIDS.MINUTE_1 : GRIDS[interval];
    const toMs = floorToGrid(grid, vendorClock.now(), 1);
    const range = { fromMs: floorToGrid(grid, toMs - grid.lengthMs - spanMs), toMs };
    const { value, provenance } = await read({ instrument, interval, range }, call);
    // That reply may have been the first to show the vendor's clock.
    if (vendorClock.now() >= toMs + grid.lengthMs) return closeSince(instrument, interval, spanMs, call);
    call.freshUntil?.(toMs - vendorClock.offsetMs());
    if (!provenance.stale) return { value: latestClose(value), provenance };
    const message = 'Kwery cannot be reached, so the latest price is not known. Try again shortly.';
    throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: 'KWERY' });
  }

  return async (instrument, intervals, call) => {
    const refused: string[] = [];
    for (const interval of intervals) {
      const key = `${instrument.upstream} ${interval}`;
      if ((refusedUntilMs.get(key) ?? 0) > clock.now()) continue;
      try {
        const answer = await closeSince(instrument, interval, RECENT_PERIODS * GRIDS[interval].lengthMs, call);
        // Only now is it clear that those were refused for their interval, and not for the key or its credits.
        for (const finer of refused) refusedUntilMs.set(finer, clock.now() + REFUSAL_LIFETIME_MS);
        if (answer.value !== null) return answer;
      } catch (error) {
        const isRefusal = error instanceof GatewayError && error.code === 'UPSTREAM_DENIED';
        if (!isRefusal || interval === intervals.at(-1)) throw error;
        refused.push(key);
      }
    }
    return closeSince(instrument, intervals.at(-1) ?? 'HOUR_4', RETENTION_DAYS * DAY_MS, call);
  };
}
