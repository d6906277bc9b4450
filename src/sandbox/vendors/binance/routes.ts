import { closeTimeOf } from '../../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createCandleReplies, instrumentsOf } from '../shared/exchange/habits.ts';
import { createQuota, statedLimit } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { justAfter, wholeNumbers } from '../shared/exchange/parameters.ts';
import { tickerOf } from '../shared/exchange/tickers.ts';
import { tickerRow } from './tickers.ts';
import { GRIDS_BY_NAME, padded, takerBuyPart } from './wire.ts';

const WEIGHT_PER_MINUTE = 6000;
/** A client that goes on this far past the limit has ignored its 429s. */
const BAN_AFTER_WEIGHT = 200;
const BAN_MS = 2 * MINUTE_MS;
const SYMBOL_LIST = /^\["[^"a-z ]+"(?:,"[^"a-z ]+")*\]$/;
/** Most of the real list's size. */
const PERMISSIONS = Array.from({ length: 230 }, (_, index) => `TRD_GRP_${index}`);

function refusal(code: number, msg: string, status = 400): SandboxReply {
  return { status, body: { code, msg } };
}

export const REFUSALS = {
  banned: { ...refusal(-1003, 'Way too much request weight used.', 418), headers: { 'retry-after': '120' } },
  barred: refusal(0, 'Service unavailable from a restricted location.', 451),
};

export function createRoutes(context: VendorContext, listing: Listing): VendorBehaviour['routes'] {
  const { clock } = context;
  const candleRows = createCandleReplies(context, listing);
  const spend = createQuota(context, MINUTE_MS, 'clock');
  let bannedUntilMs = 0;

  function weighed(weight: number, answer: () => SandboxReply): SandboxReply {
    const limit = statedLimit(context, WEIGHT_PER_MINUTE);
    const { used, over, resetsInMs } = spend(weight, limit);
    const headers = { 'x-mbx-used-weight-1m': String(used) };
    if (used > limit + BAN_AFTER_WEIGHT) bannedUntilMs = clock.now() + BAN_MS;
    const banLeftMs = bannedUntilMs - clock.now();
    if (!over && banLeftMs <= 0) return { ...answer(), headers };
    const [status, waitMs] = banLeftMs > 0 ? [418, banLeftMs] : [429, resetsInMs];
    return {
      ...refusal(-1003, 'Too much request weight used.', status),
      headers: { ...headers, 'retry-after': String(Math.ceil(waitMs / SECOND_MS)) },
    };
  }

  function exchangeInfo({ query }: SandboxRequest): SandboxReply {
    const symbols = instrumentsOf(context, listing).map((market) => ({
      symbol: market.id,
      status: market.active ? 'TRADING' : 'BREAK',
      baseAsset: market.base,
      quoteAsset: market.quote,
      filters: [
        { filterType: 'LOT_SIZE', stepSize: '0.00000001' },
        { filterType: 'PRICE_FILTER', tickSize: padded(market.priceStep) },
      ],
      permissionSets: query.get('showPermissionSets') === 'false' ? [] : [PERMISSIONS],
    }));
    const rateLimits = [
      {
        rateLimitType: 'REQUEST_WEIGHT',
        interval: 'MINUTE',
        intervalNum: 1,
        limit: statedLimit(context, WEIGHT_PER_MINUTE),
      },
      { rateLimitType: 'ORDERS', interval: 'SECOND', intervalNum: 10, limit: 100 },
      { rateLimitType: 'RAW_REQUESTS', interval: 'MINUTE', intervalNum: 5, limit: 61_000 },
    ];
    return { body: { timezone: 'UTC', serverTime: clock.now(), rateLimits, symbols } };
  }

  function klines({ query }: SandboxRequest): SandboxReply {
    if (!query.has('symbol') || !query.has('interval')) return refusal(-1102, 'A mandatory parameter was not sent.');
    const market = listing.find(query.get('symbol'));
    if (!market) return refusal(-1121, 'Invalid symbol.');
    const grid = GRIDS_BY_NAME.get(query.get('interval') ?? '');
    if (!grid) return refusal(-1120, 'Invalid interval.');
    const numbers = wholeNumbers(query, 'startTime', 'endTime', 'limit');
    if (!numbers) return refusal(-1100, 'Illegal characters found in a parameter.');
    const [startTime, endTime, limit = 500] = numbers;
    if (limit < 1) return refusal(-1130, 'Invalid data sent for a parameter.');

    const rows = candleRows(market, grid, {
      fromMs: startTime,
      toMs: justAfter(endTime),
      limit: Math.min(limit, 1000),
      keep: startTime === undefined ? 'newest' : 'oldest',
    });
    const body = rows.map((row) => [
      row.openTimeMs,
      ...[row.open, row.high, row.low, row.close, row.volume].map(padded),
      closeTimeOf(grid, row.openTimeMs) - 1,
      padded(row.quoteVolume),
      row.trades,
      padded(takerBuyPart(row.volume)),
      padded(takerBuyPart(row.quoteVolume)),
      '0',
    ]);
    return { body };
  }

  function tickers({ query }: SandboxRequest): SandboxReply {
    const [symbol, symbols] = [query.get('symbol'), query.get('symbols')];
    const refuse = (code: number, msg: string): SandboxReply => weighed(2, () => refusal(code, msg));
    if (symbol !== null && symbols !== null) return refuse(-1128, 'Combination of optional parameters invalid.');
    if (symbols !== null && !SYMBOL_LIST.test(symbols))
      return refuse(-1100, 'Illegal characters found in a parameter.');
    const ids = symbol === null ? symbols?.slice(2, -2).split('","') : [symbol];
    if (ids?.some((id) => !listing.find(id))) return refuse(-1121, 'Invalid symbol.');
    const weight = !ids || ids.length > 100 ? 80 : ids.length > 20 ? 40 : 2;
    return weighed(weight, () => {
      // In Binance's order, not in the one asked for.
      const markets = listing.markets().filter(({ id }) => ids?.includes(id) ?? true);
      const rows = markets.map((market) => tickerRow(market, tickerOf(listing, market)));
      return { body: symbol === null ? rows : rows[0] };
    });
  }

  return {
    'GET /api/v3/ticker/24hr': tickers,
    'GET /api/v3/exchangeInfo': (request) => weighed(20, () => exchangeInfo(request)),
    'GET /api/v3/klines': (request) => weighed(2, () => klines(request)),
  };
}
