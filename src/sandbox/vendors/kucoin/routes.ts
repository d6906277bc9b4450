import { SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { createCandleReplies, instrumentsOf } from '../shared/exchange/habits.ts';
import { createQuota, statedLimit } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { wholeNumbers } from '../shared/exchange/parameters.ts';
import { tickerOf } from '../shared/exchange/tickers.ts';
import { tickerRow } from './tickers.ts';
import { columnsOf, GRIDS_BY_NAME } from './wire.ts';

const QUOTA = 2000;

export const REFUSALS = {
  banned: { status: 403, text: 'error code: 1015' },
  barred: { body: { code: '400302', msg: 'Our services are currently unavailable in your region.' } },
};

function success(data: unknown): SandboxReply {
  return { body: { code: '200000', data } };
}

/** Readings: `endAt` is exclusive or `inclusive`. */
export function createRoutes(
  context: VendorContext,
  listing: Listing,
  issueToken: () => string,
): VendorBehaviour['routes'] {
  const { clock, readings } = context;
  const candleRows = createCandleReplies(context, listing);
  const spend = createQuota(context, 30 * SECOND_MS);

  function refusal(code: string, msg: string): SandboxReply {
    return { body: { code, msg } };
  }

  function weighed(weight: number, answer: () => SandboxReply): SandboxReply {
    const limit = statedLimit(context, QUOTA);
    const { used, over, resetsInMs } = spend(weight, limit);
    const headers = {
      'gw-ratelimit-limit': String(limit),
      'gw-ratelimit-remaining': String(Math.max(0, limit - used)),
      'gw-ratelimit-reset': String(resetsInMs),
    };
    return { ...(over ? { ...refusal('429000', 'Too Many Requests'), status: 429 } : answer()), headers };
  }

  function symbols(): SandboxReply {
    return success(
      instrumentsOf(context, listing).map((market) => ({
        symbol: market.id,
        name: market.id,
        baseCurrency: market.base,
        quoteCurrency: market.quote,
        baseIncrement: '0.00000001',
        priceIncrement: market.priceStep,
        enableTrading: market.active,
      })),
    );
  }

  function candles({ query }: SandboxRequest): SandboxReply {
    const market = listing.find(query.get('symbol'));
    if (!market) return refusal('400100', 'This pair is not provided at present.');
    const grid = GRIDS_BY_NAME.get(query.get('type') ?? '');
    if (!grid) return refusal('400100', 'No such type of candle.');
    const [startAt, endAt] = wholeNumbers(query, 'startAt', 'endAt') ?? [];
    // Without two whole bounds, the range is ignored.
    const wanted =
      startAt === undefined || endAt === undefined
        ? { limit: 100 }
        : {
            fromMs: startAt * SECOND_MS,
            toMs: endAt * SECOND_MS + (readings.endAt === 'inclusive' ? 1 : 0),
            limit: 1500,
          };
    return success(
      candleRows(market, grid, { ...wanted, keep: 'newest' })
        .map(columnsOf)
        .reverse(),
    );
  }

  function allTickers(): SandboxReply {
    const ticker = listing.markets().map((market) => tickerRow(market, tickerOf(listing, market)));
    return success({ time: clock.now(), ticker });
  }

  function bullet({ origin }: SandboxRequest): SandboxReply {
    const endpoint = `${origin.replace(/^http/, 'ws')}/`;
    const server = { endpoint, encrypt: false, protocol: 'websocket', pingInterval: 18_000, pingTimeout: 10_000 };
    return success({ token: issueToken(), instanceServers: [server] });
  }

  return {
    'GET /api/v2/symbols': () => weighed(4, symbols),
    'GET /api/v1/market/candles': (request) => weighed(3, () => candles(request)),
    'GET /api/v1/market/allTickers': () => weighed(15, allTickers),
    'POST /api/v1/bullet-public': (request) => weighed(10, () => bullet(request)),
  };
}
