import type { CandleHistory } from '../candles/types.ts';
import type { Call } from '../domain/call.ts';
import type { Decimal } from '../domain/decimal.ts';
import { GatewayError } from '../domain/errors.ts';
import { GRIDS } from '../domain/grid.ts';
import { HOUR_MS } from '../domain/time.ts';
import type { Market } from './types.ts';

/** The vendor's live rate where it has one, else the close of the latest candle. */
export async function latestPrice(history: CandleHistory, market: Market, call: Call): Promise<Decimal | null> {
  if (market.liveRate) return (await market.liveRate(call)).value;
  // Any interval ends on the same price. One call for hours finds a quiet market's last trade where minutes take many.
  const natives = market.series[0]?.intervals ?? [];
  const interval = natives.findLast((native) => GRIDS[native].lengthMs <= HOUR_MS) ?? natives[0];
  if (!interval) return null;
  const { candles, provenance } = await history.page({ market, interval, last: 1 }, call);
  // A bare number has no `stale` mark to carry.
  const down = provenance.find(({ stale }) => stale);
  if (down) {
    const message = `${down.source} cannot be reached, so the latest price is not known. Try again shortly.`;
    throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: down.source });
  }
  return candles[0]?.close ?? null;
}
