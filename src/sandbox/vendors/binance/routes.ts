import { ZERO } from '../../../domain/decimal.ts';
import { closeTimeOf } from '../../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createQuota } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { justAfter, wholeNumbers } from '../shared/exchange/parameters.ts';
import { GRIDS_BY_NAME, padded } from './wire.ts';

const WEIGHT_PER_MINUTE = 6000;
/** A client that goes on this far past the limit has ignored its 429s. */
const BAN_AT_WEIGHT = 6200;
const BAN_MS = 2 * MINUTE_MS;

function refusal(code: number, msg: string, status = 400): SandboxReply {
  return { status, body: { code, msg } };
}

export function createRoutes(context: VendorContext, listing: Listing): VendorBehaviour['routes'] {
  const { clock } = context;
  const spend = createQuota(context, WEIGHT_PER_MINUTE, MINUTE_MS);
  let bannedUntilMs = 0;

  function weighed(weight: number, answer: () => SandboxReply): SandboxReply {
    const { used, over, resetsInMs } = spend(weight);
    const headers = { 'x-mbx-used-weight-1m': String(used) };
    if (used > BAN_AT_WEIGHT) bannedUntilMs = clock.now() + BAN_MS;
    const banLeftMs = bannedUntilMs - clock.now();
    if (!over && banLeftMs <= 0) return { ...answer(), headers };
    const [status, waitMs] = banLeftMs > 0 ? [418, banLeftMs] : [429, resetsInMs];
    return {
      ...refusal(-1003, 'Too much request weight used.', status),
      headers: { ...headers, 'retry-after': String(Math.ceil(waitMs / SECOND_MS)) },
    };
  }

  function exchangeInfo(): SandboxReply {
    const symbols = listing.markets.map((market) => ({
      symbol: market.id,
      status: market.active ? 'TRADING' : 'BREAK',
      baseAsset: market.base,
      quoteAsset: market.quote,
      filters: [
        { filterType: 'LOT_SIZE', stepSize: '0.00000001' },
        { filterType: 'PRICE_FILTER', tickSize: padded(market.priceStep) },
      ],
    }));
    return { body: { timezone: 'UTC', serverTime: clock.now(), symbols } };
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

    const rows = listing.rows(market, grid, {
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
      padded(ZERO),
      padded(ZERO),
      '0',
    ]);
    return { body };
  }

  return {
    'GET /api/v3/exchangeInfo': () => weighed(20, exchangeInfo),
    'GET /api/v3/klines': (request) => weighed(2, () => klines(request)),
  };
}
