import { floorToGrid } from '../../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createQuota } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { justAfter, wholeNumbers } from '../shared/exchange/parameters.ts';
import { tickerOf } from '../shared/exchange/tickers.ts';
import { GRIDS_BY_NAME, tickerRow } from './market.ts';

const BAN_MS = 10 * MINUTE_MS;

export function createRoutes(context: VendorContext, spot: Listing, perpetuals: Listing): VendorBehaviour['routes'] {
  const { clock } = context;
  const spend = createQuota(context, 600, 5 * SECOND_MS);
  let bannedUntilMs = 0;

  /** Errors too come under HTTP 200. */
  function envelope(retCode: number, retMsg: string, result: object = {}): SandboxReply {
    return { body: { retCode, retMsg, result, retExtInfo: {}, time: clock.now() } };
  }

  function counted(answer: () => SandboxReply): SandboxReply {
    if (spend(1).over) bannedUntilMs = clock.now() + BAN_MS;
    return clock.now() < bannedUntilMs ? { status: 403, text: 'access too frequent' } : answer();
  }

  function instruments({ query }: SandboxRequest): SandboxReply {
    if (query.get('category') !== 'spot') return envelope(10001, 'params error: category invalid');
    const list = spot.markets.map((market) => ({
      symbol: market.id,
      baseCoin: market.base,
      quoteCoin: market.quote,
      status: 'Trading',
      lotSizeFilter: { basePrecision: '0.000001' },
      priceFilter: { tickSize: market.priceStep },
    }));
    return envelope(0, 'OK', { category: 'spot', list });
  }

  function kline({ query }: SandboxRequest): SandboxReply {
    const category = query.get('category') ?? 'linear';
    const listing = category === 'spot' ? spot : perpetuals;
    const market = listing.find(query.get('symbol'));
    const grid = GRIDS_BY_NAME.get(query.get('interval') ?? '');
    const numbers = wholeNumbers(query, 'start', 'end', 'limit');
    if (!market?.active || !grid || !numbers) return envelope(10001, 'params error');
    const [start, end, limit = 200] = numbers;

    const rows = listing.rows(market, grid, {
      // The candle that contains `start` comes too.
      fromMs: start === undefined ? undefined : floorToGrid(grid, start),
      toMs: justAfter(end),
      limit: Math.min(limit, 1000),
      keep: start !== undefined && end === undefined ? 'oldest' : 'newest',
    });
    const list = rows.map((row) => [
      String(row.openTimeMs),
      row.open,
      row.high,
      row.low,
      row.close,
      row.volume,
      row.quoteVolume,
    ]);
    return envelope(0, 'OK', { category, symbol: market.id, list: list.reverse() });
  }

  function tickers({ query }: SandboxRequest): SandboxReply {
    const [category, symbol] = [query.get('category'), query.get('symbol')];
    const listing = category === 'spot' ? spot : perpetuals;
    const markets = listing.markets.filter(({ id }) => id === (symbol ?? id));
    if (category === null || markets.length === 0) return envelope(10001, 'params error');
    const list = markets.map((market) => {
      const ticker = tickerOf(listing, market);
      return { ...tickerRow(market, ticker), bid1Price: ticker.bid, ask1Price: ticker.ask };
    });
    return envelope(0, 'OK', { category, list });
  }

  return {
    'GET /v5/market/tickers': (request) => counted(() => tickers(request)),
    'GET /v5/market/instruments-info': (request) => counted(() => instruments(request)),
    'GET /v5/market/kline': (request) => counted(() => kline(request)),
  };
}
