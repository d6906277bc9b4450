import { once } from 'node:events';
import { request } from 'undici';
import { describe, expect, it, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../../src/domain/time.ts';
import { startSandbox } from '../../../../src/sandbox/index.ts';
import { manualClock } from '../../../support/clocks.ts';

const NOON = Date.parse('2026-03-10T12:00Z');
const at = (minutes: number) => NOON + minutes * MINUTE_MS;

async function startVendor(name, readings = {}) {
  const clock = manualClock();
  const sandbox = await startSandbox({ clock, sources: [name], keyed: [], readings, tickMs: 1000 });
  onTestFinished(() => sandbox.close());
  const { origin } = sandbox.vendor(name);

  async function call(path: string, method = 'GET') {
    const { statusCode, headers, body } = await request(origin + path, { method });
    const text = await body.text();
    return { status: statusCode, headers, body: /^[[{]/.test(text) ? JSON.parse(text) : text };
  }

  async function connect(path: string) {
    const socket = new WebSocket(origin.replace('http', 'ws') + path);
    const frames = [];
    socket.on('message', (data) => frames.push(JSON.parse(String(data))));
    const closed = once(socket, 'close').then(([code]) => code);
    await once(socket, 'open');
    return { frames, closed, send: (message) => socket.send(JSON.stringify(message)) };
  }

  return { clock, call, connect };
}

describe('the sandbox keeps the REST quirks of', () => {
  it('Binance: inclusive bounds, the oldest rows of a long range, and a ban for ignoring 429s', async () => {
    const { call } = await startVendor('BINANCE', { statedLimit: '60' });
    const times = async (query) =>
      (await call(`/api/v3/klines?symbol=BTCUSDT&interval=1m&${query}`)).body.map(([time]) => time);
    expect(await times(`startTime=${at(-9) + 1}&endTime=${at(-7)}`)).toEqual([at(-8), at(-7)]);
    expect(await times(`startTime=${at(-9)}&endTime=${at(-1)}&limit=1`)).toEqual([at(-9)]);
    const statuses = new Set();
    for (let count = 0; count < 14; count++) statuses.add((await call('/api/v3/exchangeInfo')).status);
    expect([...statuses]).toEqual([200, 429, 418]);
  });

  it('Bybit: the candle around `start`, the newest rows first, and futures unless spot is asked for', async () => {
    const { call } = await startVendor('BYBIT');
    const path = `/v5/market/kline?symbol=BTCUSDT&interval=1&start=${at(-9) + 1}&end=${at(-8)}`;
    const { list } = (await call(`${path}&category=spot`)).body.result;
    expect(list.map(([time]) => Number(time))).toEqual([at(-8), at(-9)]);
    expect((await call(path)).body.result.list).not.toEqual(list);
  });

  it('KuCoin: weeks from Thursday, and a range that is ignored without both bounds', async () => {
    const { call } = await startVendor('KUCOIN');
    const { data } = (await call(`/api/v1/market/candles?symbol=BTC-USDT&type=1week&startAt=${NOON / 1000}`)).body;
    expect(data).toHaveLength(100);
    expect(new Date(data[0][0] * 1000).toISOString()).toBe('2026-03-05T00:00:00.000Z');
  });

  it('OKX: Hong Kong days, silence about old ranges on the recent route, and a limit for each route', async () => {
    const { call } = await startVendor('OKX');
    const recent = (query) => call(`/api/v5/market/candles?instId=BTC-USDT&limit=1&${query}`);
    expect((await recent('bar=1D')).body.data[0][0] % DAY_MS).toBe(16 * HOUR_MS);
    expect((await recent(`after=${at(-1440)}`)).body).toMatchObject({ code: '0', data: [] });
    const codes = [];
    for (let count = 0; count < 21; count++)
      codes.push((await call('/api/v5/market/history-candles?instId=BTC-USDT&limit=1')).body.code);
    expect(codes.indexOf('50011')).toBe(20);
  });
});

describe('the sandbox socket of', () => {
  it('Binance closes every candle that the clock passes, and hangs up on a sixth message in a second', async () => {
    const { clock, connect } = await startVendor('BINANCE');
    const { frames, send, closed } = await connect('/ws');
    const subscribe = () => send({ method: 'SUBSCRIBE', params: ['btcusdt@kline_1m'], id: 1 });
    subscribe();
    await expect.poll(() => frames).toHaveLength(1);
    await clock.advance(2 * MINUTE_MS);
    await expect.poll(() => frames.filter(({ k }) => k?.x).map(({ k }) => k.t)).toEqual([at(0), at(1)]);
    for (let count = 0; count < 6; count++) subscribe();
    expect(await closed).toBe(1008);
  });

  it('Bybit refuses eleven topics in a request', async () => {
    const { frames, send } = await (await startVendor('BYBIT')).connect('/v5/public/spot');
    const args = Array.from({ length: 11 }, (_, index) => `kline.1.SIM${index + 1}USDT`);
    send({ op: 'subscribe', args });
    send({ op: 'subscribe', args: args.slice(1) });
    await expect.poll(() => frames.map(({ success }) => success)).toEqual([false, true]);
  });

  it('KuCoin refuses a used token', async () => {
    const { call, connect } = await startVendor('KUCOIN');
    const path = `/?token=${encodeURIComponent((await call('/api/v1/bullet-public', 'POST')).body.data.token)}`;
    const attempts = [await connect(path), await connect(path)];
    await expect.poll(() => attempts.map(({ frames }) => frames[0]?.type)).toEqual(['welcome', 'error']);
  });

  it('OKX refuses the 481st request of an hour, and hangs up on a client that never pings', async () => {
    const { clock, connect } = await startVendor('OKX');
    const { frames, send, closed } = await connect('/ws/v5/business');
    for (let count = 0; count < 481; count++)
      send({ op: 'unsubscribe', args: [{ channel: 'candle1m', instId: 'BTC-USDT' }] });
    await expect.poll(() => frames.findIndex(({ code }) => code === '60014')).toBe(480);
    await clock.advance(MINUTE_MS);
    expect(await closed).toBe(4004);
  });
});
