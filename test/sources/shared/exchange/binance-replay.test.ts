import { expect, it } from 'vitest';
import { frozenClock } from '../../../support/clocks.ts';
import { startTestGateway } from '../../../support/gateway.ts';
import { describeWithRecordings, recordedJson, recording } from '../../../support/requirements.ts';
import { CANDLES, readAllPages, UPDATES } from '../../conformance/suite/session.ts';
import { digits, recordedLines, startReplay } from './replay.ts';

const market = 'binance:BTC/USDT';

/** A gateway whose Binance has only the recorded list and these rows, which it hands out by the documented rules. */
async function gatewayOver(rows: () => unknown[][], clock?, list = () => recording('binance/exchange-info.json')) {
  const replay = await startReplay(
    {
      '/api/v3/exchangeInfo': list,
      '/api/v3/klines': (query) => {
        const [start, end, limit] = [
          query.get('startTime') ?? 0,
          query.get('endTime') ?? Infinity,
          query.get('limit') ?? 500,
        ].map(Number);
        const inRange = rows().filter(([openTime]) => openTime >= start && openTime <= end);
        return JSON.stringify(query.has('startTime') ? inRange.slice(0, limit) : inRange.slice(-limit));
      },
    },
    { clock },
  );
  const gateway = await startTestGateway({ sources: ['BINANCE'], clock, env: { BINANCE_BASE_URL: replay.origin } });
  return { gateway, replay };
}

const rowOf = ({ k }) => [k.t, k.o, k.h, k.l, k.c, k.v, k.T, k.q, k.n, k.V, k.Q];

function asCandle([openTime, open, high, low, close, volume, closeTime, quoteVolume, trades], closed = true) {
  const decimals = Object.entries({ open, high, low, close, volume, quoteVolume }).map(([key, value]) => [
    key,
    digits(value),
  ]);
  return {
    openTime: new Date(openTime).toISOString(),
    closeTime: new Date(closeTime + 1).toISOString(),
    ...Object.fromEntries(decimals),
    trades,
    closed,
    filled: false,
  };
}

describeWithRecordings('Binance replayed through GraphQL', () => {
  it.each([
    { first: 500, from: '2020-04-30T21:00:00Z' },
    { first: 97, from: '2020-04-01', to: '2020-08-01' },
    { first: 1397, from: '2020-04-30T21:00:00Z' },
    { last: 500 },
    { last: 71, to: '2020-07-02' },
  ])('pages %o through the 1,468 hourly candles digit for digit, across the outage', async (paging) => {
    const rows = ['page1', 'page2-with-outage'].flatMap((page) => recordedJson(`binance/klines-1h-${page}.json`));
    const { gateway, replay } = await gatewayOver(() => rows, frozenClock('2020-07-01T04:30:00Z'));
    const page = async (variables) =>
      (await gateway.data(CANDLES, { market, interval: 'HOUR_1', ...variables })).candles;
    const candles = await readAllPages(page, paging);
    expect(candles).toHaveLength(1468);
    // The row before the outage states when trading stopped, but a candle always lasts its whole period.
    expect(candles).toEqual(rows.map((row) => asCandle(row.with(6, row[0] + 3_599_999))));
    expect(replay.unknownPaths).toEqual([]);
  });

  it.each([{ last: 1000 }, { first: 1000, from: '2020-01-01' }])(
    'finds them by %o years after they end',
    async (paging) => {
      const rows = ['page1', 'page2-with-outage'].flatMap((page) => recordedJson(`binance/klines-1h-${page}.json`));
      const { gateway } = await gatewayOver(() => rows, frozenClock('2026-03-10T12:00:30Z'));
      const page = async (variables) =>
        (await gateway.data(CANDLES, { market, interval: 'HOUR_1', ...variables })).candles;
      expect((await readAllPages(page, paging)).map(({ openTime }) => Date.parse(openTime))).toEqual(
        rows.map(([openTime]) => openTime),
      );
    },
  );

  it('streams the recorded frames, with the close of the first candle before the second begins', async () => {
    const lines = recordedLines('binance/ws-kline-5m-raw.jsonl');
    const frames = lines.map((line) => JSON.parse(line));
    const clock = frozenClock(frames[0].E);
    const rows = new Map([[frames[0].k.t, rowOf(frames[0])]]);
    const { gateway, replay } = await gatewayOver(() => [...rows.values()], clock);

    const { messages, errors } = gateway.subscribe(UPDATES, { market, interval: 'MINUTE_5' });
    const candles = () => messages.map(({ candleUpdates }) => candleUpdates.candle);
    await expect
      .poll(() => replay.sockets[0]?.received)
      .toEqual(['{"method":"SUBSCRIBE","params":["btcusdt@kline_5m"],"id":1}']);
    for (const [index, frame] of frames.entries()) {
      clock.jump(frame.E - clock.now());
      rows.set(frame.k.t, rowOf(frame));
      replay.sockets[0].socket.send(lines[index]);
      await expect.poll(() => candles().at(-1), { interval: 5 }).toEqual(asCandle(rowOf(frame), frame.k.x));
    }
    expect(candles().filter(({ closed }) => closed)).toEqual([asCandle(rowOf(frames[9]))]);
    expect(errors).toEqual([]);
  });

  it.each([
    ['nothing', () => []],
    ['only older rows', () => recordedJson('binance/klines-5m-latest-24.json')],
    ['the first frame', (frames) => [rowOf(frames[0])]],
  ])('streams them years later, all at once, while REST has %s', async (_what, rowsFor) => {
    const lines = recordedLines('binance/ws-kline-5m-raw.jsonl');
    const frames = lines.map((line) => JSON.parse(line));
    const { gateway, replay } = await gatewayOver(() => rowsFor(frames));
    const { messages, errors } = gateway.subscribe(UPDATES, { market, interval: 'MINUTE_5' });
    const candles = () => messages.map(({ candleUpdates }) => candleUpdates.candle);
    await expect.poll(() => replay.sockets[0]?.received.length).toBe(1);
    for (const line of lines) replay.sockets[0].socket.send(line);
    await expect.poll(() => candles().at(-1)).toEqual(asCandle(rowOf(frames.at(-1)), false));
    const pushed = messages.map(({ candleUpdates }) => candleUpdates).filter(({ kind }) => kind !== 'SNAPSHOT');
    expect(pushed.map(({ candle }) => candle).filter(({ closed }) => closed)).toEqual([asCandle(rowOf(frames[9]))]);
    expect(errors).toEqual([]);
  });

  it.each([
    ['Binance.US', 2, 7],
    ['Binance TR', 7, 15],
    ['all three venues, years later', 0, 15],
  ])('streams the combined frames of %s, each to its own market', async (_venue, start, end) => {
    const lines = recordedLines('binance/ws-kline-1m-combined.jsonl').slice(start, end);
    const frames = lines.map((line) => JSON.parse(line).data);
    const ids = [...new Set(frames.map(({ s }) => s))];
    // The recorded list has none of these markets.
    const symbols = ids.map((id) => ({
      symbol: id,
      baseAsset: id.slice(0, 3),
      quoteAsset: id.slice(3),
      status: 'TRADING',
    }));
    const clock = start === 0 ? undefined : frozenClock(frames[0].E);
    const { gateway, replay } = await gatewayOver(
      () => [],
      clock,
      () => JSON.stringify({ symbols }),
    );
    const watched = ids.map((id) => gateway.subscribe(UPDATES, { market: `binance:${id}`, interval: 'MINUTE_1' }));
    const topics = () => replay.sockets[0]?.received.flatMap((text) => JSON.parse(text).params);
    await expect.poll(() => topics()?.length, { timeout: 5000 }).toBe(ids.length);
    for (const [index, frame] of frames.entries()) {
      clock?.jump(frame.E - clock.now());
      replay.sockets[0].socket.send(lines[index]);
      const { messages } = watched[ids.indexOf(frame.s)];
      await expect
        .poll(() => messages.at(-1)?.candleUpdates.candle, { interval: 5 })
        .toEqual(asCandle(rowOf(frame), frame.k.x));
    }
    expect(watched.flatMap(({ messages }) => messages)).toHaveLength(frames.length);
  });
});
