import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { WarningCode } from '../../domain/provenance.ts';
import type { CandleHistory, CandlePage, CandleQuery } from '../types.ts';

/** A query may answer with what it has and warn of the rest. A stream goes on from there, so it needs all of it. */
export async function readSettled(history: CandleHistory, query: CandleQuery, call: Call): Promise<CandlePage> {
  const page = await history.page(query, call);
  const { candles, provenance, warnings, hasNextPage } = page;
  const has = (code: WarningCode): boolean => warnings.some((warning) => warning.code === code);
  if (query.first !== undefined && has('SCAN_LIMIT')) {
    throw new GatewayError('LIMIT_EXCEEDED', 'The replay would take too many upstream calls. Pass a later `from`.');
  }
  const isWhole =
    !hasNextPage &&
    !has('NOT_INDEXED') &&
    candles.every((candle) => candle.closed) &&
    !provenance.some(({ stale }) => stale);
  if (isWhole) return page;
  const message = 'The source cannot confirm the candles before the live ones just now. Subscribe again shortly.';
  throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: provenance[0]?.source });
}
