import { SECOND_MS } from '../../../../domain/time.ts';
import type { SandboxReply, VendorBehaviour, VendorContext } from '../../../vendor.ts';
import type { WorldCandle } from '../../../world/world.ts';
import type { Listing, SpotMarket } from './listing.ts';

// What all four exchanges do now and then. Each is off until a test sets its reading.

type Figure = 'open' | 'high' | 'low' | 'close' | 'volume';

/** A candle as it is sent, which need not be a sound one. */
export type WireCandle = Omit<WorldCandle, Figure> & Readonly<Record<Figure, string>>;

const ODD_ROWS: Readonly<Record<string, (row: WorldCandle) => WireCandle>> = {
  offGrid: (row) => ({ ...row, openTimeMs: row.openTimeMs + 14 * SECOND_MS }),
  negativeVolume: (row) => ({ ...row, volume: `-${row.volume}` }),
  noPrices: (row) => ({ ...row, open: '', high: '', low: '', close: '' }),
  highBelowLow: (row) => ({ ...row, high: row.low, low: row.high }),
  unreadable: (row) => ({ ...row, close: 'NaN' }),
};

export type CandleReplies = (...query: Parameters<Listing['rows']>) => WireCandle[];

/**
 * The rows of a REST reply. The reading `oddRow` spoils the one that opens at `oddRowAtMs`, in a way named above.
 * With `emptyReplies`, a request succeeds with no rows: `all` of them, or the `first` for each range.
 */
export function createCandleReplies({ readings }: VendorContext, listing: Listing): CandleReplies {
  const emptied = new Set<string>();

  function isFirst(key: string): boolean {
    const first = !emptied.has(key);
    emptied.add(key);
    return first;
  }

  return (market, grid, query) => {
    const { emptyReplies, oddRow = '', oddRowAtMs } = readings;
    if (emptyReplies === 'all') return [];
    if (emptyReplies === 'first' && isFirst(`${market.id} ${grid.lengthMs} ${query.fromMs} ${query.toMs}`)) return [];
    const rows = listing.rows(market, grid, query);
    const spoil = ODD_ROWS[oddRow];
    return spoil ? rows.map((row) => (row.openTimeMs === Number(oddRowAtMs) ? spoil(row) : row)) : rows;
  };
}

/** The rows of the instrument list. The reading `oddInstrument` adds one whose assets are not named yet. */
export function instrumentsOf({ readings }: VendorContext, listing: Listing): SpotMarket[] {
  const markets = listing.markets();
  const odd = markets.slice(0, readings.oddInstrument ? 1 : 0);
  return [...odd.map((market) => ({ ...market, id: 'SOON', base: '', quote: '' })), ...markets];
}

/** With the reading `access`, the caller's address is `banned` for too many requests, or `barred` for its region. */
export function accessGuard(
  { readings }: VendorContext,
  refusals: Readonly<Record<'banned' | 'barred', SandboxReply>>,
): VendorBehaviour['guard'] {
  return () => (readings.access === 'banned' || readings.access === 'barred' ? refusals[readings.access] : undefined);
}
