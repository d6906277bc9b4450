import { expect, it } from 'vitest';
import { describeWithRecordings, recordedJson, recording } from '../../../support/requirements.ts';
import { openSource } from '../../../support/sandbox.ts';
import { digits, recordedLines, startReplay } from './replay.ts';
import { listMarkets, watch } from './watching.ts';

function routes(elsewhere: string) {
  const symbols = ['NKN/USDT', 'LRC/BTC', 'OMG/BUSD', 'XEM/USDT', 'LTC/BRL', 'BEL/BTC', 'ELF/BUSD', 'BTC/USDT'].map(
    (pair) => {
      const [baseAsset, quoteAsset] = pair.split('/');
      return { symbol: baseAsset + quoteAsset, baseAsset, quoteAsset, status: 'TRADING' };
    },
  );
  return {
    '/api/v3/exchangeInfo': () => JSON.stringify({ symbols }),
    '/v5/market/instruments-info': () => recording('bybit/instruments-spot.json'),
    '/api/v2/symbols': () => recording('kucoin/symbols-v1-2021.json'),
    // Another name for loopback stands in for KuCoin's host, so that not even a faulty adapter can call out.
    '/api/v1/bullet-public': () =>
      recording('kucoin/bullet-public.json').replace(
        /wss:[^"]+/,
        `${elsewhere.replace('http://127.0.0.1', 'ws://localhost')}/`,
      ),
    '/api/v5/public/instruments': () => recording('okx/instruments-spot-2022.json'),
  };
}

/** Watches markets by their ids, and plays the recording once the adapter has asked for them. */
async function play(file: string, ids: string[], interval = 'MINUTE_1') {
  const name = file.split('/')[0].toUpperCase();
  const lines = recordedLines(file);
  const elsewhere = await startReplay({});
  const replay = await startReplay(routes(elsewhere.origin), {
    greeting: name === 'KUCOIN' ? lines.shift() : undefined,
  });
  const markets = await listMarkets(await openSource(name, { env: { [`${name}_BASE_URL`]: replay.origin } }));
  const watches = Object.fromEntries(
    ids.map((id) => [id, watch(markets.find(({ aliases }) => aliases[0] === id).series(), interval)]),
  );
  await expect.poll(() => replay.sockets[0]?.received.length).toBeGreaterThan(0);
  for (const line of lines) replay.sockets[0].socket.send(line);
  return { watches, sockets: replay.sockets };
}

const columns = (bar) => [bar.openTimeMs, bar.open, bar.high, bar.low, bar.close, bar.volume];

describeWithRecordings('recorded socket frames', () => {
  it.each([
    ['bybit/ws-kline-1', 'BTCUSDT', { quoteVolume: '65209.7710708', closed: false }],
    ['kucoin/ws-candles-1min', 'BTC-USDT', { quoteVolume: '30744.812406773' }],
    ['okx/ws-candle1m', 'BTC-USDT', { quoteVolume: '144148.787477696', closed: false }],
  ])('%s gives what another client read from it', async (name, id, latest) => {
    const { bars, states } = (await play(`${name}.jsonl`, [id])).watches[id];
    const expected = recordedJson(`${name}.parsed.json`).map(([time, ...values]) => [time, ...values.map(digits)]);
    await expect.poll(() => bars.map(columns)).toEqual(expected);
    expect(bars.at(-1)).toMatchObject(latest);
    expect(states).toEqual(['up']);
  });

  it.each([
    ['binance/ws-kline-5m-raw.jsonl', 'MINUTE_5'],
    ['binance/ws-kline-1m-combined.jsonl', 'MINUTE_1'],
  ])('each frame of %s reaches the watcher of its market', async (file, interval) => {
    const klines = recordedLines(file)
      .map((line) => JSON.parse(line))
      .map((frame) => (frame.data ?? frame).k);
    const ids = [...new Set(klines.map(({ s }) => s))];
    const { watches } = await play(file, ids, interval);
    for (const id of ids) {
      const expected = klines
        .filter(({ s }) => s === id)
        .map((k) => [k.t, ...[k.o, k.h, k.l, k.c, k.v, k.q, k.V, k.Q].map(digits), k.n, k.x]);
      await expect
        .poll(() =>
          watches[id].bars.map((bar) => [
            ...columns(bar),
            bar.quoteVolume,
            bar.takerBuyVolume,
            bar.takerBuyQuoteVolume,
            bar.trades,
            bar.closed,
          ]),
        )
        .toEqual(expected);
    }
  });

  it("Bybit's closing frame comes through, though it differs from the one before only in its flag", async () => {
    const { bars, states } = (await play('bybit/ws-refusal-pong-close.jsonl', ['BTCUSDT'])).watches.BTCUSDT;
    await expect
      .poll(() => bars.map(({ close, closed }) => [close, closed]))
      .toEqual([
        ['81163.5', false],
        ['81163.5', true],
      ]);
    expect(states).toEqual(['down', 'up']);
  });

  it("KuCoin's first frames and its late empty candle come through, with no claim to be closed", async () => {
    const { watches } = await play('kucoin/ws-candles-1min-thin-markets.jsonl', ['DAPPT-BTC', 'BCHSV-USDT', 'FET-BTC']);
    await expect.poll(() => Object.values(watches).map(({ bars }) => bars.length)).toEqual([3, 2, 1]);
    expect(
      watches['DAPPT-BTC'].bars.map(({ openTimeMs, close, volume, closed }) => [openTimeMs, close, volume, closed]),
    ).toEqual([
      [1619378220000, '0.0000001116', '0', undefined],
      [1619378280000, '0.0000001123', '3437.9375', undefined],
      [1619378280000, '0.0000001126', '3799.1984', undefined],
    ]);
  });

  it("KuCoin's token goes to the operator's host, not to the endpoint that a relayed handshake names", async () => {
    const { sockets } = await play('kucoin/ws-candles-1min.jsonl', ['BTC-USDT']);
    expect(sockets[0].url.searchParams.get('token')).toBe(recordedJson('kucoin/bullet-public.json').data.token);
  });

  it("OKX's upgrade notice moves the subscription to a new connection", async () => {
    const { sockets } = await play('okx/ws-notice.vendor-example.jsonl', ['BTC-USDT']);
    await expect.poll(() => sockets[1]?.received).toEqual(sockets[0].received);
  });
});
