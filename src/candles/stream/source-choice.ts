import type { Call } from '../../domain/call.ts';
import { type Interval, nativeIntervalFor } from '../../domain/grid.ts';
import type { CandleHistory, Market } from '../types.ts';
import type { NativeSeries } from './series-reader.ts';

/** The sources that can give a market's interval. */
export interface SourceChoice {
  readonly hasAlternatives: boolean;
  /** The source from which a query gets the latest candle comes first, then the others in the market's order. */
  rank(call: Call): Promise<readonly NativeSeries[]>;
}

export function createSourceChoice(history: CandleHistory, market: Market, interval: Interval): SourceChoice {
  const candidates = market.series.flatMap((series): NativeSeries[] => {
    const own = nativeIntervalFor(interval, series.intervals);
    return own ? [{ market, series, interval: own }] : [];
  });
  const hasAlternatives = candidates.length > 1;

  return {
    hasAlternatives,
    async rank(call) {
      if (!hasAlternatives && candidates[0]?.interval === interval) return candidates;
      // This also refuses a roll-up that would take too many calls, before the stream spends any on it.
      const [latest] = (await history.page({ market, interval, last: 1 }, call)).candles;
      if (!latest || !hasAlternatives) return candidates;
      const period = { fromMs: latest.openTimeMs, toMs: latest.openTimeMs + 1 };
      const { provenance } = await history.page({ market, interval, ...period, first: 1 }, call);
      const served = candidates.findLast(({ series }) => provenance.some(({ source }) => source === series.source));
      return served ? [served, ...candidates.filter((native) => native !== served)] : candidates;
    },
  };
}
