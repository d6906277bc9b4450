import { describe, expect, it } from 'vitest';
import { frozenClock } from '../../../support/clocks.ts';
import { openSource } from '../../../support/sandbox.ts';
import { startReplay } from './replay.ts';
import { listMarkets, seriesOf, watch, watchMany } from './watching.ts';

const allUp = (watches) => expect.poll(() => watches.filter((one) => !one.isUp()).length).toBe(0);
const NO_PUSHES = { tickMs: 3_600_000 };

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('the socket of %s', (name) => {
  const open = (options = {}) => openSource(name, { clock: frozenClock(), ...options });

  it('carries many series on one connection, each to its own listener, and closes with the last', async () => {
    const source = await open();
    const [bitcoin, ether] = [watch(await seriesOf(source)), watch(await seriesOf(source, 'ETH/USDT'), 'DAY_1')];
    await expect.poll(() => [bitcoin.bars.length, ether.bars.length]).toEqual([1, 1]);
    const price = (base) => source.world.price({ base, quote: 'USDT', venue: name.toLowerCase() });
    expect(bitcoin.bars[0]).toMatchObject({ openTimeMs: Date.parse('2026-03-10T12:00Z'), close: price('BTC') });
    expect(ether.bars[0]).toMatchObject({ openTimeMs: Date.parse('2026-03-10'), close: price('ETH') });
    expect(source.vendor.connections).toHaveLength(1);
    bitcoin.stop();
    ether.stop();
    await expect.poll(() => source.vendor.connections).toEqual([]);
  });

  it('subscribes to everything again after the connection is lost', async () => {
    const source = await open(NO_PUSHES);
    const watches = await watchMany(source, 25);
    await allUp(watches);
    source.vendor.dropSockets();
    await expect.poll(() => watches.map(({ states }) => states.join())).toEqual(watches.map(() => 'up,down,up'));
    expect(source.vendor.topics()).toHaveLength(25);
  });

  it('replaces a connection whose pushes have all stopped', async () => {
    const clock = frozenClock();
    const source = await open({ clock });
    const watches = await watchMany(source, 2);
    const counts = () => watches.map(({ bars }) => bars.length);
    await expect.poll(counts).toEqual([1, 1]);
    source.vendor.muteSockets();
    clock.jump(1000);
    for (const { renew } of watches) renew();
    await expect.poll(counts).toEqual([2, 2]);
  });

  it('renews one silent topic without disturbing the others', async () => {
    const source = await open();
    const silent = watch(await seriesOf(source));
    await expect.poll(() => silent.bars).toHaveLength(1);
    const busy = watch(await seriesOf(source, 'ETH/USDT'));
    await expect.poll(() => busy.bars).toHaveLength(1);
    silent.renew();
    await expect.poll(() => silent.bars).toHaveLength(2);
    expect([silent.states, busy.states]).toEqual([['up', 'down', 'up'], ['up']]);
  });
});

describe('one refused topic', () => {
  /** Lists one more market than the socket knows, as when it was delisted after the list was fetched. */
  function listGhost({ vendor }) {
    vendor.override((request, proceed) => {
      if (request.method !== 'GET') return undefined;
      const text = JSON.stringify(proceed().body).replace(/"SIM2(-?USDT)?"/g, '"GONE$1"');
      return { text };
    });
  }

  it.each([
    ['BINANCE', { unknownTopic: 'refused' }],
    ['BYBIT', {}],
    ['BYBIT', { badTopic: 'alone' }],
    ['KUCOIN', {}],
    ['OKX', {}],
  ])('does not hurt the others on %s (%o)', async (name, readings) => {
    const source = await openSource(name, { clock: frozenClock(), readings, ...NO_PUSHES });
    listGhost(source);
    const others = await Promise.all(['BTC', 'ETH', 'SOL'].map((base) => seriesOf(source, `${base}/USDT`)));
    const ghostSeries = await seriesOf(source, 'GONE/USDT');
    const ghost = watch(ghostSeries);
    const watches = others.map((series) => watch(series));
    await allUp(watches);
    await expect.poll(() => ghost.states).toEqual(['down']);
    expect(watches.map(({ states }) => states)).toEqual([['up'], ['up'], ['up']]);
    expect(source.vendor.topics()).toHaveLength(3);
  });
});

describe('the limits of a socket', () => {
  it.each([
    ['BINANCE', 1100, [1024, 76]],
    ['BYBIT', 520, [500, 20]],
    ['OKX', 520, [500, 20]],
  ])('%s spreads %i topics over connections of %o, and none is dropped', async (name, count, sizes) => {
    const source = await openSource(name, { clock: frozenClock(), ...NO_PUSHES });
    const watches = await watchMany(source, count);
    await allUp(watches);
    expect(source.vendor.connections.map(({ topics }) => topics.size).sort((a, b) => b - a)).toEqual(sizes);
    expect(watches.filter(({ states }) => states.length > 1)).toEqual([]);
  });

  it('Binance gets series that arrive one by one in a few requests', async () => {
    const source = await openSource('BINANCE', { clock: frozenClock(), ...NO_PUSHES });
    const markets = await listMarkets(source);
    const watches = [watch(markets[0].series())];
    await allUp(watches);
    for (const market of markets.slice(1, 60)) {
      watches.push(watch(market.series()));
      await Promise.resolve();
    }
    await allUp(watches);
    expect(source.vendor.connections[0].received).toHaveLength(2);
  });

  it('an unwanted topic is unsubscribed while the others stay', async () => {
    const source = await openSource('BINANCE', { clock: frozenClock() });
    const watches = [watch(await seriesOf(source)), watch(await seriesOf(source), 'MONTH_1')];
    await allUp(watches);
    watches[0].stop();
    await expect.poll(() => source.vendor.topics()).toEqual(['btcusdt@kline_1M']);
  });

  it("Binance's shutdown notice moves the topics to a new connection", async () => {
    const source = await openSource('BINANCE', { clock: frozenClock() });
    const { states } = watch(await seriesOf(source));
    await expect.poll(() => states).toEqual(['up']);
    source.vendor.connections[0].send({ e: 'serverShutdown', E: 1 });
    await expect.poll(() => states).toEqual(['up', 'down', 'up']);
  });
});

describe("KuCoin's handshake", () => {
  it('is skipped, along with the socket, when the socket is off', async () => {
    const source = await openSource('KUCOIN', { env: { KUCOIN_WS_URL: 'off' } });
    expect((await seriesOf(source)).watch).toBeUndefined();
    expect(source.adapter.probes.map(({ name }) => name)).toEqual(['markets', 'candles', 'old candles', 'tickers']);
  });

  it("gives its token to the operator's socket URL, and nothing is asked before the welcome", async () => {
    const relay = await startReplay({});
    const source = await openSource('KUCOIN', {
      env: { KUCOIN_WS_URL: `${relay.origin.replace('http', 'ws')}/relay?a=1` },
    });
    watch(await seriesOf(source));
    await expect.poll(() => relay.sockets).toHaveLength(1);
    const [{ url, socket, received }] = relay.sockets;
    expect([url.pathname, ...url.searchParams.keys()]).toEqual(['/relay', 'a', 'token', 'connectId']);
    await new Promise((resolve) => socket.once('pong', resolve).ping());
    expect(received).toEqual([]);
    socket.send('{"id":"x","type":"welcome"}');
    await expect.poll(() => received).toHaveLength(1);
    expect(source.vendor.connections).toEqual([]);
  });

  it('is made again when the token expires', async () => {
    const source = await openSource('KUCOIN');
    const { states } = watch(await seriesOf(source));
    await expect.poll(() => states).toEqual(['up']);
    source.vendor.connections[0].send({ id: 'x', type: 'error', code: 401, data: 'token is expired' });
    await expect.poll(() => states).toEqual(['up', 'down', 'up']);
    expect(source.vendor.requests.filter(({ method }) => method === 'POST')).toHaveLength(2);
  });
});
