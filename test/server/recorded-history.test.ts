import { expect, it } from 'vitest';
import { digits, startReplay } from '../sources/shared/exchange/replay.ts';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { describeWithRecordings, recordedJson, recording } from '../support/requirements.ts';
import { TRANSPORTS } from './clients.ts';

const query = `{ candles(market: "binance:BTC/USDT", interval: HOUR_1, from: "2020-04-01", to: "2020-08-01", first: 5000) {
  nodes { openTime open high low close volume } } }`;

describeWithRecordings("Binance's recorded history", () => {
  it.each([
    ['the fast paths', {}],
    ['no fast path', { env: { FAST_PATHS: 'off' } }],
    ['a plugin', { plugins: [{ onExecute() {} }] }],
  ])('comes back digit for digit on every transport, with %s', async (_, { env, plugins }) => {
    const rows = ['page1', 'page2-with-outage'].flatMap((page) => recordedJson(`binance/klines-1h-${page}.json`));
    const replay = await startReplay({
      '/api/v3/exchangeInfo': () => recording('binance/exchange-info.json'),
      '/api/v3/klines'(search) {
        const [start, end, limit] = [
          search.get('startTime') ?? 0,
          search.get('endTime') ?? Infinity,
          search.get('limit'),
        ].map(Number);
        const inRange = rows.filter(([openTime]) => openTime >= start && openTime <= end);
        return JSON.stringify(search.has('startTime') ? inRange.slice(0, limit) : inRange.slice(-limit));
      },
    });
    const clock = frozenClock('2020-07-01T04:30:00Z');
    const { url } = await startTestGateway({
      sources: ['BINANCE'],
      clock,
      plugins,
      env: { BINANCE_BASE_URL: replay.origin, ...env },
    });
    const expected = rows.map(([openTime, ...values]) => [
      new Date(openTime).toISOString(),
      ...values.slice(0, 5).map(digits),
    ]);
    expect(expected).toHaveLength(1468);
    for (const send of Object.values(TRANSPORTS)) {
      expect((await send(url, { query })).data.candles.nodes.map(Object.values)).toEqual(expected);
    }
  });
});
