import { describe, expect, it } from 'vitest';
import { MINUTE_MS } from '../../../../src/domain/time.ts';
import { frozenClock } from '../../../support/clocks.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { listMarkets, seriesOf } from './watching.ts';

const NOON_MS = Date.parse('2026-03-10T12:00Z');
const open = (name, options = {}) =>
  openSource(name, { clock: frozenClock(), env: { UPSTREAM_RETRIES: '0' }, ...options });
const fetchMinute = (series, minute = -1) =>
  series.fetch(
    'MINUTE_1',
    { fromMs: NOON_MS + minute * MINUTE_MS, toMs: NOON_MS + (minute + 1) * MINUTE_MS },
    testCall(),
  );

describe('budgets', () => {
  it.each([
    ['BINANCE', 5400 - 20 - 2],
    ['KUCOIN', 1800 - 4 - 3],
  ])('%s is charged by weight', async (name, remaining) => {
    const source = await open(name);
    await fetchMinute(await seriesOf(source));
    expect(await source.client.budgets()).toMatchObject([{ remaining }]);
  });

  it.each([
    ['BINANCE', { 'x-mbx-used-weight-1m': '5000' }, 400],
    ['KUCOIN', { 'gw-ratelimit-remaining': '500', 'gw-ratelimit-reset': '9000' }, 300],
  ])('%s counts what others on the same address have used', async (name, headers, remaining) => {
    const source = await open(name);
    source.vendor.override((_, proceed) => ({ ...proceed(), headers }));
    await listMarkets(source);
    await expect.poll(() => source.client.budgets()).toMatchObject([{ remaining }]);
  });

  it.each([
    ['BINANCE', '1200', { name: 'weight', limit: 1080, remaining: 1060 }],
    ['BINANCE', '12000', { name: 'weight', limit: 10_800, remaining: 10_780 }],
    ['KUCOIN', '500', { name: 'weight', limit: 450, remaining: 446 }],
    ['KUCOIN', '4000', { name: 'weight', limit: 3600, remaining: 3596 }],
    ['BYBIT', '10', { name: 'per-second', limit: 10, remaining: 9 }],
  ])('%s, stating a limit of %s, is held to %o', async (name, statedLimit, budget) => {
    const source = await open(name, { readings: { statedLimit } });
    await listMarkets(source);
    expect((await source.client.budgets()).at(-1)).toMatchObject(budget);
  });

  it("Binance's limit on requests gets a budget once it could bind, and an unreadable rule is passed over", async () => {
    const source = await open('BINANCE');
    const rateLimits = [
      { rateLimitType: 'REQUEST_WEIGHT', interval: 'FORTNIGHT', intervalNum: 1, limit: 5 },
      { rateLimitType: 'RAW_REQUESTS', interval: 'MINUTE', intervalNum: 5, limit: 100 },
    ];
    const restore = source.vendor.override((_, proceed) => ({ body: { ...proceed().body, rateLimits } }));
    const series = await seriesOf(source);
    restore();
    await fetchMinute(series);
    expect(await source.client.budgets()).toMatchObject([
      { name: 'weight', limit: 5400 },
      { name: 'raw-requests', window: 5 * MINUTE_MS, limit: 90, remaining: 89 },
    ]);
  });
});

describe('a refused address', () => {
  it.each([
    ['BINANCE', 120],
    ['BYBIT', 600],
    ['KUCOIN', 30],
    ['OKX', 2],
  ])('%s is left alone for the %i s of a ban, and then asked again', async (name, retryAfterSeconds) => {
    const [clock, readings] = [frozenClock(), {}];
    const source = await open(name, { clock, readings });
    const series = await seriesOf(source);
    readings.access = 'banned';
    const refusal = { code: 'UPSTREAM_RATE_LIMITED', retryable: true, retryAfterSeconds };
    await expect(fetchMinute(series)).rejects.toMatchObject(refusal);
    readings.access = undefined;
    // A pause of a few seconds is waited out, and a longer one is an error.
    const during = fetchMinute(series).catch((error) => error);
    if (retryAfterSeconds > 5) expect(await during).toMatchObject(refusal);
    expect(source.vendor.requests).toHaveLength(2);
    clock.jump(retryAfterSeconds * 1000);
    expect((await fetchMinute(series, -2)).value.bars).toHaveLength(1);
  });

  it.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('%s barring the region is not worth a retry', async (name) => {
    const source = await open(name, { readings: { access: 'barred' } });
    await expect(listMarkets(source)).rejects.toMatchObject({ code: 'UPSTREAM_DENIED', retryable: false });
  });

  it("OKX's throttling of its history route spares its recent candles", async () => {
    const source = await open('OKX');
    const series = await seriesOf(source);
    source.vendor.fail({ body: { code: '50011', msg: '', data: [] } }, { path: 'history-candles' });
    await expect(fetchMinute(series, -5000)).rejects.toMatchObject({ code: 'UPSTREAM_RATE_LIMITED' });
    // The clock stands still, so a pause of the whole source would never end.
    expect((await fetchMinute(series)).value.bars).toHaveLength(1);
  });
});
