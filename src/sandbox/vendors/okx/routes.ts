import { floorToGrid, type Grid } from '../../../domain/grid.ts';
import { DAY_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createCandleReplies, instrumentsOf } from '../shared/exchange/habits.ts';
import { createQuota } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { justAfter, wholeNumbers } from '../shared/exchange/parameters.ts';
import { tickerOf } from '../shared/exchange/tickers.ts';
import { columnsOf, GRIDS_BY_NAME, tickerRow } from './wire.ts';

const RECENT_BARS = 1440;
const SECONDS_KEPT_MS = 90 * DAY_MS;

type Route = (request: SandboxRequest) => SandboxReply;

function envelope(code: string, msg: string, status = 200, data: unknown[] = []): SandboxReply {
  return { status, body: { code, msg, data } };
}

/** OKX documents neither, so these are its throttling code and the usual status. */
export const REFUSALS = {
  banned: envelope('50011', 'Too Many Requests', 429),
  barred: { status: 403, text: 'Forbidden' },
};

/** Readings: `pageSize` is 300 or `100`; `overLimit` keeps the newest rows or the `oldest`. */
export function createRoutes(context: VendorContext, listing: Listing): VendorBehaviour['routes'] {
  const { clock, readings } = context;
  const candleRows = createCandleReplies(context, listing);

  function limited(limit: number, route: Route): Route {
    const spend = createQuota(context, 2 * SECOND_MS);
    return (request) => (spend(1, limit).over ? envelope('50011', 'Too Many Requests', 429) : route(request));
  }

  function instruments({ query }: SandboxRequest): SandboxReply {
    if (query.get('instType') !== 'SPOT') return envelope('51000', 'Parameter instType error', 400);
    const data = instrumentsOf(context, listing).map((market) => ({
      instType: 'SPOT',
      instId: market.id,
      baseCcy: market.base,
      quoteCcy: market.quote,
      state: market.active ? 'live' : 'suspend',
      tickSz: market.priceStep,
      lotSz: '0.00000001',
    }));
    return envelope('0', '', 200, data);
  }

  function tickers({ query }: SandboxRequest): SandboxReply {
    if (query.get('instType') !== 'SPOT') return envelope('51000', 'Parameter instType error', 400);
    const data = listing.markets().map((market) => tickerRow(market, tickerOf(listing, market)));
    return envelope('0', '', 200, data);
  }

  /** `oldestMs` tells how far back the route reaches, or null if it lacks the interval. */
  function candles(oldestMs: (grid: Grid) => number | null): Route {
    return ({ query }) => {
      if (!query.has('instId')) return envelope('50014', 'Parameter instId can not be empty', 400);
      const market = listing.find(query.get('instId'));
      if (!market) return envelope('51001', 'Instrument ID does not exist.');
      const grid = GRIDS_BY_NAME.get(query.get('bar') ?? '1m');
      const reachMs = grid ? oldestMs(grid) : null;
      const numbers = wholeNumbers(query, 'before', 'after', 'limit');
      if (!grid || reachMs === null || !numbers) return envelope('51000', 'Parameter error', 400);
      const [before, after, limit = 100] = numbers;

      const bothBounds = before !== undefined && after !== undefined;
      const rows = candleRows(market, grid, {
        fromMs: Math.max(justAfter(before) ?? 0, reachMs),
        toMs: after,
        limit: Math.min(limit, readings.pageSize === '100' ? 100 : 300),
        keep: bothBounds && readings.overLimit === 'oldest' ? 'oldest' : 'newest',
      });
      return envelope('0', '', 200, rows.map(columnsOf).reverse());
    };
  }

  const recent = candles((grid) =>
    grid.lengthMs === SECOND_MS ? null : floorToGrid(grid, clock.now(), 1 - RECENT_BARS),
  );
  const history = candles((grid) => (grid.lengthMs === SECOND_MS ? clock.now() - SECONDS_KEPT_MS : 0));

  return {
    'GET /api/v5/public/instruments': limited(20, instruments),
    'GET /api/v5/market/tickers': limited(20, tickers),
    'GET /api/v5/market/candles': limited(40, recent),
    'GET /api/v5/market/history-candles': limited(20, history),
  };
}
