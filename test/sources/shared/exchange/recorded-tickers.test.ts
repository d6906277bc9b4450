import { expect, it } from 'vitest';
import { describeWithRecordings, recordedJson, recording } from '../../../support/requirements.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { digits, recordedLines } from './replay.ts';
import { watchTicker } from './watching.ts';

const sourceOf = (file: string) => file.split('-')[0].toUpperCase();

async function tickersFrom(file: string, text = recording(`tickers/${file}.json`)) {
  const { adapter, vendor } = await openSource(sourceOf(file));
  vendor.fail({ text });
  return (await adapter.tickers.fetch(['any'], testCall())).value;
}

/** Plays a recording on the connection that the adapter opens for this market. */
async function pushesFrom(file: string, id: string, lines = recordedLines(`tickers/${file}.jsonl`)) {
  const source = await openSource(sourceOf(file), { tickMs: 3_600_000 });
  const watch = watchTicker(source, id);
  await expect.poll(() => source.vendor.topics()).toHaveLength(1);
  for (const line of lines) source.vendor.connections[0].send(line);
  return watch;
}

const FIGURES = ['lastPrice', 'open24h', 'high24h', 'low24h', 'volume24h', 'quoteVolume24h', 'bid', 'ask'];
const figuresOf = (ticker) => FIGURES.map((figure) => ticker[figure]);
const recorded = (row, keys: string) => keys.split(' ').map((key) => row[key] && digits(row[key]));

const BINANCE = 'lastPrice openPrice highPrice lowPrice volume quoteVolume bidPrice askPrice';
const BYBIT = 'lastPrice prevPrice24h highPrice24h lowPrice24h volume24h turnover24h bid1Price ask1Price';
const OKX = 'last open24h high24h low24h vol24h volCcy24h bidPx askPx';

describeWithRecordings('recorded ticker replies', () => {
  it.each([
    ['binance-24hr-one', BINANCE, (body) => [body], (row) => row.closeTime],
    ['binance-24hr-symbols', BINANCE, (body) => body, (row) => row.closeTime],
    ['binance-24hr-all', BINANCE, (body) => body, (row) => row.closeTime],
    ['bybit-tickers', BYBIT, (body) => body.result.list, (_, body) => body.time],
    ['okx-ticker', OKX, (body) => body.data, (row) => Number(row.ts)],
    ['okx-tickers', OKX, (body) => body.data, (row) => Number(row.ts)],
  ])('%s keeps every digit, and its time', async (file, keys, rowsOf, timeOf) => {
    const body = recordedJson(`tickers/${file}.json`);
    expect([...(await tickersFrom(file))].map(([id, ticker]) => [id, ...figuresOf(ticker), ticker.timeMs])).toEqual(
      rowsOf(body).map((row) => [row.symbol ?? row.instId, ...recorded(row, keys), timeOf(row, body)]),
    );
  });

  it("KuCoin's open is its last price less its change, and its time is the reply's", async () => {
    const { time, ticker: rows } = recordedJson('tickers/kucoin-all-tickers.json').data;
    const tickers = await tickersFrom('kucoin-all-tickers');
    for (const row of rows) {
      const { open24h, ...ticker } = tickers.get(row.symbol);
      expect([...figuresOf(ticker), ticker.timeMs]).toEqual([
        ...recorded(row, 'last none high low vol volValue buy sell'),
        time,
      ]);
    }
    expect(['BTC-USDT', 'SXP-USDT'].map((id) => tickers.get(id).open24h)).toEqual(['58652', '3.6512']);
  });

  it("KuCoin's volumes keep twenty decimals, and its nulls are no figures", async () => {
    const rows = ['long-decimals', 'unknown'].map((name) => recordedJson(`tickers/kucoin-stats-${name}.json`).data);
    const tickers = await tickersFrom('kucoin', JSON.stringify({ code: '200000', data: { time: 5, ticker: rows } }));
    expect(tickers.get('BTC-USDT').quoteVolume24h).toBe('454981711.47016570053742154564');
    expect(tickers.get('NOPE-USDT')).toEqual({ timeMs: 5 });
  });

  it("Binance's dead markets have no price of zero, and frozen figures keep their old time", async () => {
    const tickers = await tickersFrom('binance-24hr-dead-markets');
    expect(tickers.get('AAVEBRL')).toEqual({ volume24h: '0', quoteVolume24h: '0', timeMs: 1783406733797 });
    expect(tickers.get('AAVEBNB')).toMatchObject({ lastPrice: '0.1517', bid: undefined, timeMs: 1783406733797 });
  });

  it('OKX\'s "" is no figure', async () => {
    const text = recording('tickers/okx-ticker.json').replace('"64113"', '""');
    expect((await tickersFrom('okx', text)).get('BTC-USDT')).toMatchObject({ ask: undefined, bid: '64112.9' });
  });

  it.each([
    ['bybit-tickers', '"spot"', '"linear"'],
    ['okx-tickers', '"SPOT"', '"SWAP"'],
  ])('%s is refused when it holds futures', async (file, spot, futures) => {
    const text = recording(`tickers/${file}.json`).replaceAll(spot, futures);
    await expect(tickersFrom(file, text)).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });
});

describeWithRecordings('recorded ticker pushes', () => {
  it.each([
    ['binance-ws-ticker', 'ETHBTC', 'c o h l v q b a', ({ data }) => [data, data.C]],
    ['bybit-ws-tickers', 'BTCUSDT', BYBIT, ({ data, ts }) => [data, ts]],
    ['okx-ws-tickers', 'BTC-USDT', OKX, ({ data: [row] }) => [row, Number(row.ts)]],
  ])('%s keeps every digit, and its time', async (file, id, keys, read) => {
    const frames = recordedLines(`tickers/${file}.jsonl`).map((line) => JSON.parse(line));
    const expected = frames.filter(({ data }) => data).map(read);
    const { tickers } = await pushesFrom(file, id);
    await expect
      .poll(() => tickers.map((ticker) => [...figuresOf(ticker), ticker.timeMs]))
      .toEqual(expected.map(([row, timeMs]) => [...recorded(row, keys), timeMs]));
  });

  it("KuCoin's snapshots under a group's topic reach the market that their body names, unrounded", async () => {
    const lines = recordedLines('tickers/kucoin-ws-snapshot.jsonl');
    const { tickers } = await pushesFrom('kucoin', 'BTC-USDT', lines);
    const row = JSON.parse(lines[2].replace(/:([\d.]+)/g, ':"$1"')).data.data;
    await expect
      .poll(() => tickers.map((ticker) => [...figuresOf(ticker), ticker.timeMs]))
      .toEqual([[...recorded(row, 'lastTradedPrice open high low vol volValue buy sell'), Number(row.datetime)]]);
    expect(tickers[0].quoteVolume24h).toBe('108210331.340151639');
  });

  it('a Bybit delta is not taken for a whole ticker', async () => {
    const [, first, second] = recordedLines('tickers/bybit-ws-tickers.jsonl');
    const { tickers, states } = await pushesFrom('bybit', 'BTCUSDT', [first.replace('snapshot', 'delta'), second]);
    await expect.poll(() => states).toEqual(['up', 'down', 'up']);
    expect(tickers.map(({ volume24h }) => volume24h)).toEqual(['7218.04828']);
  });
});
