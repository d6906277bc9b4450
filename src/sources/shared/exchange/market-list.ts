import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { HttpClient } from '../../../upstream/http.ts';
import type { CandleSeries } from '../capabilities/candles.ts';
import type { MarketListSource, MarketRow } from '../capabilities/markets.ts';
import { badResponse, decode, decodeRows } from '../wire.ts';
import type { Exchange, Instrument } from './exchange.ts';

/** No exchange pages its list. Binance's runs to tens of megabytes if a relay drops the request for its short form. */
const MAX_LIST_BYTES = 128 * 1024 * 1024;

export function createMarketList(
  { source, instruments }: Exchange,
  http: HttpClient,
  seriesOf: (instrumentId: string) => CandleSeries,
): MarketListSource {
  const fetchInstruments = http.endpoint({
    request: (_: null) => instruments.request,
    decode({ body }) {
      const rows = decode(source, instruments.rows, body);
      // Believing it would make every market unknown for as long as the list is kept.
      if (rows.length === 0) throw badResponse(source, 'its list of markets is empty');
      return decodeRows(source, instruments.row, rows);
    },
    timeoutMs: MINUTE_MS,
    maxReplyBytes: MAX_LIST_BYTES,
  });

  return {
    renewal: { lifetimeMs: HOUR_MS, afterMissMs: 30 * SECOND_MS },
    async load(call) {
      const { value, provenance } = await fetchInstruments(null, call);
      return { value: toMarketRows(value.rows), provenance, warnings: value.warnings };
    },
    series: ({ id }) => seriesOf(id),
  };
}

function toMarketRows(instruments: readonly Instrument[]): MarketRow[] {
  const owners = ownersOfPairs(instruments);
  return instruments.map((row) => ({
    ...row,
    name: owners.get(pairOf(row)) === row ? pairOf(row) : row.id,
    aliases: [row.id],
    priceStep: row.priceStep ?? null,
  }));
}

function pairOf({ base, quote }: Instrument): string {
  return `${base}/${quote}`;
}

/** After a rename two instruments can name one pair. It goes to the one that trades, and the other is known by its id. */
function ownersOfPairs(rows: readonly Instrument[]): Map<string, Instrument> {
  const owners = new Map<string, Instrument>();
  for (const row of rows) {
    const owner = owners.get(pairOf(row));
    if (!owner || (row.active && !owner.active)) owners.set(pairOf(row), row);
  }
  return owners;
}
