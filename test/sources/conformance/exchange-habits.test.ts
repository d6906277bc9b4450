import { describe, expect, it } from 'vitest';
import { formatTime, MINUTE_MS } from '../../../src/domain/time.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { steppedClock } from './suite/session.ts';

const HOUR_START_MS = Date.parse('2026-03-09T08:00Z');
const minute = (index: number) => formatTime(HOUR_START_MS + index * MINUTE_MS);
const minutes = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => minute(from + index));

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('what %s does now and then', (name) => {
  const venue = name.toLowerCase();

  async function start(readings = {}, env = {}) {
    const clock = steppedClock('2026-03-10T12:00:30Z');
    const gateway = await startTestGateway({ sources: [name], clock, readings, env });
    async function page(from: number, to: number) {
      const { candles } = await gateway.data(`{
        candles(market: "${venue}:BTC/USDT", interval: MINUTE_1, from: "${minute(from)}", to: "${minute(to)}") {
          nodes { openTime } warnings { code }
        }
      }`);
      return {
        times: candles.nodes.map(({ openTime }) => openTime),
        warnings: candles.warnings.map(({ code }) => code),
      };
    }
    return { gateway, clock, readings, page };
  }

  it.each(['offGrid', 'negativeVolume', 'noPrices', 'highBelowLow', 'unreadable'])(
    'an odd row (%s) costs that row, and only its page has a warning',
    async (oddRow) => {
      const { page } = await start({ oddRow, oddRowAtMs: String(Date.parse(minute(10))) });
      const { times, warnings } = await page(0, 30);
      expect(times).toEqual(minutes(0, 30).toSpliced(10, 1));
      expect(warnings).toContain('ROWS_DROPPED');
      expect(await page(15, 30)).toEqual({ times: minutes(15, 30), warnings: [] });
    },
  );

  it('an odd instrument costs the other markets nothing', async () => {
    const { page } = await start({ oddInstrument: 'yes' });
    expect(await page(0, 5)).toEqual({ times: minutes(0, 5), warnings: [] });
  });

  it('an empty reply for a busy hour is not believed for good', async () => {
    const { page, clock, readings } = await start({ emptyReplies: 'all' });
    expect((await page(0, 60)).times).toEqual([]);
    readings.emptyReplies = undefined;
    clock.jump(10 * MINUTE_MS);
    await expect.poll(async () => (await page(0, 60)).times).toEqual(minutes(0, 60));
  });

  it('a new listing is found within a minute', async () => {
    const { gateway, clock, readings } = await start();
    const query = `{ candles(market: "${venue}:FRESH/USDT", interval: MINUTE_1, last: 1) { nodes { close } } }`;
    expect(await gateway.error(query)).toMatchObject({ code: 'UNKNOWN_MARKET' });
    readings.newListings = 'FRESH';
    clock.jump(MINUTE_MS);
    const close = gateway.world.price({ base: 'FRESH', quote: 'USDT', venue });
    await expect.poll(() => gateway.data(query)).toEqual({ candles: { nodes: [{ close }] } });
  });

  it('a market delisted since the list was read is unknown', async () => {
    const { gateway, page, readings } = await start();
    await page(0, 5);
    readings.delisted = 'SOL';
    const query = `{ candles(market: "${venue}:SOL/USDT", interval: MINUTE_1, last: 1) { nodes { close } } }`;
    expect(await gateway.error(query)).toMatchObject({ code: 'UNKNOWN_MARKET' });
  });

  it('a ban pauses a subscription, which then gets every candle that it missed', async () => {
    const { gateway, clock, readings } = await start({}, { [`${name}_WS_URL`]: 'off', UPSTREAM_RETRIES: '0' });
    const { messages, errors } = gateway.subscribe(`subscription {
      candleUpdates(market: "${venue}:BTC/USDT", interval: MINUTE_1) { candle { openTime closed } }
    }`);
    const candles = () => messages.map(({ candleUpdates }) => candleUpdates.candle);
    await expect.poll(candles).not.toEqual([]);

    let refusals = 0;
    const endBan = gateway.vendor(name).override((_, proceed) => {
      readings.access = 'banned';
      refusals++;
      return proceed();
    });
    function refusalsASecondLater() {
      clock.jump(1000);
      return refusals;
    }
    await expect.poll(refusalsASecondLater).toBeGreaterThan(0);
    endBan();
    readings.access = undefined;

    const firstMs = Date.parse(candles()[0].openTime);
    clock.jump(12 * MINUTE_MS);
    function closedSoonAfter() {
      clock.jump(250);
      return candles()
        .flatMap(({ openTime, closed }) => (closed ? [Date.parse(openTime)] : []))
        .slice(0, 11);
    }
    await expect.poll(closedSoonAfter).toEqual(Array.from({ length: 11 }, (_, index) => firstMs + index * MINUTE_MS));
    expect(errors).toEqual([]);
  });
});
