import { floorToGrid } from '../../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createCandleReplies, instrumentsOf } from '../shared/exchange/habits.ts';
import { createQuota } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { justAfter, wholeNumbers } from '../shared/exchange/parameters.ts';
import { tickerOf } from '../shared/exchange/tickers.ts';
import { GRIDS_BY_NAME, tickerRow } from './market.ts';

const BAN_MS = 10 * MINUTE_MS;

export const REFUSALS = {
  banned: { status: 403, text: 'access too frequent' },
  barred: {
    status: 403,
    text: '{ error:The Amazon CloudFront distribution is configured to block access from your country }',
  },
};

export function createRoutes(context: VendorContext, spot: Listing, perpetuals: Listing): VendorBehaviour['routes'] {
  const { clock, readings } = context;
  const [spotRows, perpetualRows] = [createCandleReplies(context, spot), createCandleReplies(context, perpetuals)];
  const spend = createQuota(context, 5 * SECOND_MS);
  const spendStated = createQuota(context, SECOND_MS);
  let bannedUntilMs = 0;

  /** Errors too come under HTTP 200. */
  function envelope(retCode: number, retMsg: string, result: object = {}): SandboxReply {
    return { body: { retCode, retMsg, result, retExtInfo: {}, time: clock.now() } };
  }

  function counted(answer: () => SandboxReply): SandboxReply {
    if (spend(1, 600).over) bannedUntilMs = clock.now() + BAN_MS;
    if (clock.now() < bannedUntilMs) return REFUSALS.banned;
    if (readings.statedLimit === undefined) return answer();
    // Whether public routes have this limit of so many a second, and its headers, is not known.
    const limit = Number(readings.statedLimit);
    const { used, over, resetsInMs } = spendStated(1, limit);
    const headers = {
      'x-bapi-limit': String(limit),
      'x-bapi-limit-status': String(Math.max(0, limit - used)),
      'x-bapi-limit-reset-timestamp': String(clock.now() + (over ? resetsInMs : 0)),
    };
    return { ...(over ? envelope(10006, 'Too many visits!') : answer()), headers };
  }

  function instruments({ query }: SandboxRequest): SandboxReply {
    if (query.get('category') !== 'spot') return envelope(10001, 'params error: category invalid');
    const list = instrumentsOf(context, spot).map((market) => ({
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

    const rows = (listing === spot ? spotRows : perpetualRows)(market, grid, {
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
    const markets = listing.markets().filter(({ id }) => id === (symbol ?? id));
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
