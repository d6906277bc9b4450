import { memoizeWeakly } from '../../../domain/memoize.ts';
import { HOUR_MS, MINUTE_MS } from '../../../domain/time.ts';
import type { HttpClient } from '../../../upstream/http.ts';
import type { CandleSeries, ListedMarket, MarketList } from '../capabilities/candles.ts';
import { badResponse, decode, decodeRows } from '../wire.ts';
import type { Exchange, Instrument } from './exchange.ts';

/** No exchange pages its list, and Binance's runs to tens of megabytes. */
const MAX_LIST_BYTES = 128 * 1024 * 1024;

export function createMarketList(
  { source, instruments }: Exchange,
  http: HttpClient,
  seriesOf: (instrumentId: string) => CandleSeries,
): MarketList {
  const fetchInstruments = http.endpoint({
    request: (_: null) => instruments.request,
    decode({ body }) {
      const rows = decode(source, instruments.rows, body);
      // Believing it would make every market unknown for as long as the list is cached.
      if (rows.length === 0) throw badResponse(source, 'its list of markets is empty');
      return decodeRows(source, instruments.row, rows);
    },
    lifetimeMs: HOUR_MS,
    timeoutMs: MINUTE_MS,
    maxReplyBytes: MAX_LIST_BYTES,
  });

  const toMarkets = memoizeWeakly((rows: Instrument[]): ListedMarket[] => {
    const owners = ownersOfPairs(rows);
    return rows.map((row) => ({
      name: owners.get(pairOf(row)) === row ? pairOf(row) : row.id,
      aliases: [row.id],
      base: row.base,
      quote: row.quote,
      priceStep: row.priceStep ?? null,
      active: row.active,
      series: () => seriesOf(row.id),
    }));
  });

  return {
    async list(call) {
      const { value, provenance } = await fetchInstruments(null, call);
      return { value: toMarkets(value.rows), provenance, warnings: value.warnings };
    },
  };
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
