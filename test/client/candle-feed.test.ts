import { build } from 'esbuild';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createCandleFeed, createClient, createDatafeed, priceDecimals } from 'wickgate/client';
import WebSocket from 'ws';
import { MARKET, startMarket } from './market.ts';

const MINUTE = 60_000;

async function follow(options = {}) {
  const market = await startMarket();
  const client = createClient({ url: market.url });
  onTestFinished(client.close);
  const feed = createCandleFeed(client, { market: MARKET, interval: 'MINUTE_1', pageSize: 50, ...options });
  const times: string[] = [];
  feed.listen({ onLatest: ({ openTime }) => times.push(openTime) });
  return { ...market, client, feed, times };
}

describe('a candle feed', () => {
  it('joins history and the stream, and loads older pages once however often it is asked', async () => {
    const { feed, clock, truth } = await follow();
    await expect.poll(() => feed.state).toBe('live');
    expect(feed.provenance).toMatchObject([{ source: 'BINANCE', simulated: true }]);
    clock.jump(3 * MINUTE);
    await expect.poll(() => feed.candles).toEqual(truth(53));
    await Promise.all([feed.loadOlder(), feed.loadOlder()]);
    expect(feed.candles).toEqual(truth(103));
  });

  it.each([
    ['a few candles', 7],
    ['more candles than the stream can replay', 6000],
  ])('resumes with no gap and no step back after a restart that took %s', async (_, minutes) => {
    const { feed, times, truth, clock, restart } = await follow();
    await expect.poll(() => feed.state).toBe('live');
    await restart(minutes * MINUTE, () => expect.poll(() => feed.state).toBe('reconnecting'));
    await expect.poll(() => feed.state).toBe('live');
    clock.jump(MINUTE);
    await expect.poll(() => feed.candles.at(-1)).toEqual(truth(1)[0]);
    expect(feed.candles).toEqual(truth(51 + minutes));
    expect(times).toEqual(times.toSorted());
  });

  it('is stale, as is a datafeed, while its source is down', async () => {
    const { feed, client, times, clock, sandbox } = await follow();
    const [changes, ticks] = [[], []];
    const datafeed = createDatafeed(client, { onStale: (stale, { market }) => changes.push([stale, market]) });
    datafeed.subscribeBars({ name: MARKET }, '1', (bar) => ticks.push(bar), 'id');
    await expect.poll(() => feed.state).toBe('live');
    clock.jump(5000);
    await expect.poll(() => Math.min(ticks.length, times.length)).toBeGreaterThan(0);
    expect(feed.stale).toBe(false);

    const mend = sandbox.vendor('BINANCE').fail('html');
    sandbox.vendor('BINANCE').refuseSockets(true);
    sandbox.vendor('BINANCE').dropSockets();
    const later = (read) => expect.poll(() => clock.jump(2000) ?? read(), { interval: 100 });
    await later(() => feed).toMatchObject({ state: 'live', stale: true });
    mend();
    sandbox.vendor('BINANCE').refuseSockets(false);
    await later(() => feed.stale).toBe(false);
    await expect
      .poll(() => changes)
      .toEqual([
        [true, MARKET],
        [false, MARKET],
      ]);
  });

  it('resumes after its socket alone was cut', async () => {
    const market = await startMarket();
    const sockets = [];
    const webSocketImpl = class extends WebSocket {
      constructor(...args) {
        super(...args);
        sockets.push(this);
      }
    };
    const client = createClient({ url: market.url, webSocketImpl });
    onTestFinished(client.close);
    const feed = createCandleFeed(client, { market: MARKET, interval: 'MINUTE_1', pageSize: 5 });
    await expect.poll(() => feed.state).toBe('live');
    sockets[0].terminate();
    market.clock.jump(4 * MINUTE);
    await expect.poll(() => feed.candles).toEqual(market.truth(9));
  });

  it('reaches the start of history', async () => {
    const { feed } = await follow({ interval: 'MONTH_1' });
    await expect.poll(() => feed.hasOlder).toBe(true);
    await feed.loadOlder();
    expect([feed.candles[0].openTime, feed.candles.length, feed.hasOlder]).toEqual([
      '2021-01-01T00:00:00.000Z',
      63,
      false,
    ]);
  });

  it('gives up on an error that will not pass', async () => {
    const { feed } = await follow({ market: 'binance:NOPE/USDT' });
    await expect.poll(() => feed.state).toBe('failed');
    expect(feed.error).toMatchObject({ code: 'UNKNOWN_MARKET', retryable: false });
  });

  it('leaves no subscription behind when its client closes', async () => {
    const { feed, client, gateway } = await follow();
    await expect.poll(() => feed.state).toBe('live');
    client.close();
    await expect.poll(() => gateway().services.stream.stats().subscribers).toBe(0);
  });
});

describe('wickgate/client', () => {
  it.each([
    ['0.01', '97000.25', 2],
    ['5', '97000', 0],
    [null, '97000.25', 2],
    [null, '1.0002', 5],
    [null, '0.00000000000123', 17],
    [null, null, 2],
  ])('shows a market with step %s and price %s to %i decimals', (step, price, decimals) => {
    expect(priceDecimals(step, price)).toBe(decimals);
  });

  it('bundles for a browser from its own folder and the graphql-ws client alone', async () => {
    const { metafile } = await build({
      entryPoints: ['src/client/index.ts'],
      bundle: true,
      write: false,
      metafile: true,
    });
    const foreign = Object.keys(metafile.inputs).filter((path) => !path.startsWith('src/client/'));
    expect(foreign.map((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? path)).toEqual([
      'graphql-ws',
      'graphql-ws',
    ]);
  });
});
