import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { WarningCode } from '../../domain/provenance.ts';
import type { CandleHistory, CandleQuery } from '../types.ts';

/** A query may answer with what it has and warn of the rest. A stream has no warnings, so it is all or an error. */
export async function readSettled(history: CandleHistory, query: CandleQuery, call: Call): Promise<readonly Candle[]> {
  const { candles, provenance, warnings, hasNextPage } = await history.page(query, call);
  const has = (code: WarningCode): boolean => warnings.some((warning) => warning.code === code);
  if (query.first !== undefined && has('SCAN_LIMIT')) {
    throw new GatewayError('LIMIT_EXCEEDED', 'The replay would take too many upstream calls. Pass a later `from`.');
  }
  const isWhole =
    !hasNextPage &&
    !has('NOT_INDEXED') &&
    candles.every((candle) => candle.closed) &&
    !provenance.some(({ stale }) => stale);
  if (isWhole) return candles;
  const message = 'The source cannot confirm the candles before the live ones just now. Subscribe again shortly.';
  throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: provenance[0]?.source });
}
