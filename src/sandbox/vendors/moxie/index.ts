import { GRIDS, type Grid } from '../../../domain/grid.ts';
import { DAY_MS, formatTime, parseIsoTime } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, SandboxVendor, VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import type { SeriesSpec, WorldCandle } from '../../world/world.ts';

const PAIR = /^(BTC|ETH|USDT|USDC|XRP|SOL)(NGN|ZAR|KES|GHS|UGX)$/;
const GRID_BY_NAME: ReadonlyMap<string, Grid> = new Map([
  ['5m', GRIDS.MINUTE_5],
  ['1h', GRIDS.HOUR_1],
  ['1d', GRIDS.DAY_1],
]);

function seriesOf(pair: string): SeriesSpec | undefined {
  const [, base, quote] = PAIR.exec(pair) ?? [];
  return base && quote ? { base, quote } : undefined;
}

const withOffset = (ms: number): string => formatTime(ms).replace('.000Z', '+00:00');
const dayOf = (text: string | null): number | null => (text?.length === 10 ? parseIsoTime(text) : null);

function failure(status: number, error: string, detail: string): SandboxReply {
  return { status, body: { error, detail } };
}

function pricesOf({ open, high, low, close }: WorldCandle): Record<string, unknown> {
  return { open: jsonNumber(open), high: jsonNumber(high), low: jsonNumber(low), close: jsonNumber(close) };
}

function history({ world, clock, readings }: VendorContext, { query }: SandboxRequest): SandboxReply {
  const march = readings['moxie.shape'] === 'march';
  const free = readings['moxie.tier'] === 'free';
  const [pair, interval] = [query.get('pair') ?? '', query.get('interval') ?? '1h'];
  const [series, grid] = [seriesOf(pair), GRID_BY_NAME.get(interval)];
  const [startMs, endMs] = [dayOf(query.get('start')), dayOf(query.get('end'))];
  const maxRows = free ? 500 : 10_000;
  const limit = Number(query.get('limit') ?? 500);
  const afterMs = query.has('cursor') ? parseIsoTime(query.get('cursor') ?? '') : -1;
  if (!series || !grid || startMs === null || endMs === null || afterMs === null || !(limit <= maxRows)) {
    return failure(400, 'validation_error', 'Bad pair, interval, date, cursor or limit.');
  }
  if (startMs > clock.now() || endMs - startMs > 5 * 365 * DAY_MS)
    return failure(400, 'validation_error', 'Bad range.');

  const reachMs = free ? clock.now() - (march ? 7 : 30) * DAY_MS : 0;
  if ((free && interval === '5m') || (startMs < reachMs && readings['moxie.too-old'] === 'refused')) {
    return failure(403, 'forbidden', 'Outside your plan.');
  }
  const whole = world.candles(series, grid, { fromMs: Math.max(startMs, reachMs, afterMs + 1), toMs: endMs + DAY_MS });
  const gapMs = interval === '5m' ? parseIsoTime(readings['moxie.gap'] ?? '') : null;
  const all = whole.filter(({ openTimeMs }) => openTimeMs !== gapMs);
  if (all.length === 0) return failure(404, 'not_found', 'No data for these dates.');

  const page = all.slice(0, Math.min(limit, Number(readings['moxie.page-rows'] ?? limit)));
  const has_more = page.length < all.length;
  const paging = { has_more, next_cursor: has_more ? withOffset(page.at(-1)?.openTimeMs ?? 0) : undefined };
  if (march) {
    const candles = page.map((candle) => ({
      timestamp: formatTime(candle.openTimeMs).replace('.000', ''),
      ...pricesOf(candle),
      volume: jsonNumber(candle.volume),
    }));
    const warning = all.length < whole.length ? 'Gaps were found in this range.' : undefined;
    return { body: { pair, interval, ...paging, candles, warning } };
  }
  const data = page.map((candle) => ({
    time: withOffset(candle.openTimeMs),
    pair,
    ...pricesOf(candle),
    vwap: null,
    total_volume: jsonNumber(candle.volume),
  }));
  return { body: { pair, interval, data, meta: { ...paging, row_count: data.length, limit, limit_max: maxRows } } };
}

function live({ world, clock, readings }: VendorContext, { query }: SandboxRequest): SandboxReply {
  const ids = (query.get('pairs') ?? '').split(',');
  const rates = ids.flatMap((pair) => {
    const series = seriesOf(pair);
    return series ? [{ pair, rate: jsonNumber(world.price(series)) }] : [];
  });
  if (readings['moxie.unknown-pair'] === 'refused' && rates.length < ids.length) {
    return failure(400, 'validation_error', 'Unknown pair.');
  }
  const timestamp = formatTime(clock.now());
  if (readings['moxie.shape'] === 'march') {
    return { body: { rates: rates.map(({ pair, rate }) => ({ pair, vwap: rate, timestamp, freshness_seconds: 4 })) } };
  }
  const entries = rates.map(({ pair, rate }) => [pair, { rate, data_freshness_seconds: 4, status: 'verified' }]);
  return { body: { data: Object.fromEntries(entries), meta: { timestamp } } };
}

/**
 * Readings: `moxie.shape` (`march`), `moxie.tier` (`free`), `moxie.too-old` (`refused`; otherwise the range is cut),
 * `moxie.page-rows` (a page size below the limit), `moxie.gap` (the time of a missing five-minute candle) and
 * `moxie.unknown-pair` (`refused`; otherwise live rates leave it out).
 */
export const moxieSandbox: SandboxVendor = {
  source: 'MOXIE',
  basePath: '',
  settings: { MOXIE_TIER: 'enterprise' },
  create: (context) => ({
    guard: ({ headers }) =>
      headers['x-api-key'] === context.apiKey ? undefined : failure(401, 'unauthorized', 'Unknown key.'),
    routes: {
      'GET /v1/health': () => ({ body: { status: 'ok' } }),
      'GET /v1/rates/historical': (request) => history(context, request),
      'GET /v1/rates/live': (request) => live(context, request),
    },
  }),
};
