import { GatewayError, quoted } from '../../domain/errors.ts';
import { DAY_MS } from '../../domain/time.ts';
import type { MarketSummary } from '../types.ts';
import type { BatchAnswer } from './batcher.ts';
import type { Reading } from './ticker.ts';

/** A listed market's ticker, from its source's own. */
export function readingFromBatch({ symbol, active }: MarketSummary, answer: BatchAnswer): Reading {
  const { value, provenance, warnings = [], freshUntilMs } = answer;
  if (!value && active) {
    const { source } = provenance;
    if (warnings.some(({ code }) => code === 'ROWS_DROPPED')) {
      const message = `The ticker of ${quoted(symbol)} could not be read. Its \`candles\` may still have prices.`;
      throw new GatewayError('UPSTREAM_BAD_RESPONSE', message, { source });
    }
    const message = `There is no ticker for ${quoted(symbol)}. It may not trade yet, or may have been delisted.`;
    throw new GatewayError('UNKNOWN_MARKET', message, { source });
  }
  // An exchange goes on giving the figures of a halted market's last day, which are not those of the last 24 hours.
  const isFrozen = !active && value?.timeMs !== undefined && value.timeMs < provenance.fetchedAtMs - DAY_MS;
  const figures = isFrozen ? { lastPrice: value.lastPrice, timeMs: value.timeMs } : value;
  return { ticker: { ...figures, symbol, provenance: [provenance] }, freshUntilMs };
}
