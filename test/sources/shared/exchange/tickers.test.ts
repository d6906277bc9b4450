import { describe, expect, it } from 'vitest';
import { add, max, min } from '../../../../src/domain/decimal.ts';
import { MINUTE_MS } from '../../../../src/domain/time.ts';
import { frozenClock } from '../../../support/clocks.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { seriesOf, watch, watchTicker } from './watching.ts';

const idOn = (name: string, base: string) => (['KUCOIN', 'OKX'].includes(name) ? `${base}-USDT` : `${base}USDT`);

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('the tickers of %s', (name) => {
  const id = idOn(name, 'BTC');
  const fetch = async ({ adapter }, ...ids) => adapter.tickers.fetch(ids, testCall());

  it('agree with its last 1,440 minute candles', async () => {
    const clock = frozenClock();
    const source = await openSource(name, { clock });
    const series = await seriesOf(source);
    const toMs = (Math.floor(clock.now() / MINUTE_MS) + 1) * MINUTE_MS;
    const bars = [];
    for (let fromMs = toMs - 1440 * MINUTE_MS; fromMs < toMs; fromMs += 288 * MINUTE_MS) {
      const { value } = await series.fetch('MINUTE_1', { fromMs, toMs: fromMs + 288 * MINUTE_MS }, testCall());
      bars.push(...value.bars.toSorted((a, b) => a.openTimeMs - b.openTimeMs));
    }
    const column = (field) => bars.map((bar) => bar[field]);
    expect((await fetch(source, id)).value.get(id)).toMatchObject({
      lastPrice: bars.at(-1).close,
      open24h: bars[0].open,
      high24h: column('high').reduce((a, b) => max(a, b)),
      low24h: column('low').reduce((a, b) => min(a, b)),
      volume24h: column('volume').reduce((a, b) => add(a, b)),
      quoteVolume24h: column('quoteVolume').reduce((a, b) => add(a, b)),
      timeMs: clock.now(),
    });
  });

  it('are pushed with the figures that REST gives', async () => {
    const clock = frozenClock();
    const source = await openSource(name, { clock });
    const { tickers, states, stop } = watchTicker(source, id);
    await expect.poll(() => tickers).toHaveLength(1);
    clock.jump(1000);
    await expect.poll(() => tickers).toHaveLength(2);
    const { bid, ask, ...figures } = (await fetch(source, id)).value.get(id);
    expect(Number(ask)).toBeGreaterThan(Number(bid));
    expect(tickers[1]).toEqual(source.adapter.tickers.pushesLackBidAsk ? figures : { ...figures, bid, ask });
    expect(states).toEqual(['up']);
    stop();
    await expect.poll(() => source.vendor.connections).toEqual([]);
  });

  it('share a connection with its candles where the exchange allows, and come back after it is lost', async () => {
    const source = await openSource(name, { clock: frozenClock() });
    const watches = [watch(await seriesOf(source)), watchTicker(source, id), watchTicker(source, idOn(name, 'ETH'))];
    const states = () => watches.map((one) => one.states.join());
    await expect.poll(states).toEqual(['up', 'up', 'up']);
    expect(source.vendor.connections).toHaveLength(name === 'OKX' ? 2 : 1);
    source.vendor.dropSockets();
    await expect.poll(states).toEqual(watches.map(() => 'up,down,up'));
  });

  it('lose only the row that cannot be read, and warn only those who asked for it', async () => {
    const source = await openSource(name, { clock: frozenClock() });
    const other = idOn(name, 'ETH');
    const { lastPrice } = (await fetch(source, id)).value.get(id);
    source.vendor.override((_, proceed) => ({
      text: JSON.stringify(proceed().body).replaceAll(`"${lastPrice}`, '"-1'),
    }));
    const { value, warnings } = await fetch(source, id, other);
    expect([value.has(id), value.has(other), warnings]).toMatchObject([false, true, [{ code: 'ROWS_DROPPED' }]]);
    expect((await fetch(source, other)).warnings).toEqual([]);
  });

  it('are an error, not a row of nulls, when the figures come under other names', async () => {
    const source = await openSource(name, { clock: frozenClock() });
    source.vendor.override((_, proceed) => ({ text: JSON.stringify(proceed().body).replaceAll('"last', '"final') }));
    await expect(fetch(source, id)).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });
});

describe("a batch of Binance's tickers", () => {
  it('weighs 2 at its full size', async () => {
    const { adapter, client } = await openSource('BINANCE', { clock: frozenClock() });
    const ids = Array.from({ length: adapter.tickers.batchSize }, (_, index) => `SIM${index + 1}USDT`);
    expect([...(await adapter.tickers.fetch(ids, testCall())).value.keys()]).toEqual(ids);
    expect((await client.budgets())[0].remaining).toBe(5400 - 2);
  });

  it('is refused whole for one unknown or illegal symbol, in a way that makes the caller split it', async () => {
    const { adapter } = await openSource('BINANCE', { clock: frozenClock() });
    for (const bad of ['NOPEUSDT', 'illegalUSDT']) {
      await expect(adapter.tickers.fetch(['BTCUSDT', bad], testCall())).rejects.toMatchObject({
        code: 'UNKNOWN_MARKET',
      });
    }
  });
});

it("OKX's tickers are polled when the socket URL does not show where /public is", async () => {
  const { adapter } = await openSource('OKX', { env: { OKX_WS_URL: 'ws://127.0.0.1:1/relay' } });
  expect(adapter.tickers.watch).toBeUndefined();
});
