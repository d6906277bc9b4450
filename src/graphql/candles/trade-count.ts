import { GRAPHQL_MAX_INT } from 'graphql';
import type { Candle } from '../../domain/candle.ts';
import type { Warning } from '../../domain/provenance.ts';
import { formatTime } from '../../domain/time.ts';

/** A busy market's year has more trades than GraphQL's `Int` holds. */
export function hasTooManyTrades({ trades }: Candle): boolean {
  return trades !== null && trades > GRAPHQL_MAX_INT;
}

/** The warnings of an answer, and one more if `trades` is null in any of its candles for that reason. */
export function withTradeCountWarnings(warnings: readonly Warning[], candles: readonly Candle[]): readonly Warning[] {
  const oversized = candles.filter(hasTooManyTrades);
  const [first] = oversized;
  if (!first) return warnings;
  const which = oversized.length === 1 ? 'one candle' : `${oversized.length} candles, the first`;
  const message =
    `\`trades\` is null in ${which} at ${formatTime(first.openTimeMs)}, whose ${first.trades} trades are more than ` +
    'an `Int` holds. Add up a finer interval to count them.';
  return [...warnings, { code: 'INEXACT', message }];
}
