import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { isStale } from '../../../src/markets/tickers/ticker.ts';
import { MINUTE, outage } from '../../candles/history/array-source.ts';
import { testCall } from '../../support/runtime.ts';
import { fakeExchange, marketsOver, numbered, symbolsOf } from '../fake-exchange.ts';

const [A, B] = numbered(2);
const brief = (ticker) =>
  `${ticker.symbol.slice(4)} ${ticker.error?.code ?? ticker.lastPrice}${isStale(ticker) ? ' stale' : ''}`;

function start(names = [A, B], options?) {
  const exchange = fakeExchange(names, options);
  const { clock } = exchange;
  const { tickers } = marketsOver(exchange);
  const open = (list = names, caller = 'viewer') => tickers.subscribe(symbolsOf(list), { ...testCall(), caller });

  async function watch(list = names) {
    const messages = await open(list);
    const [updates, times] = [[], []];
    void (async () => {
      for await (const update of messages) {
        updates.push(update);
        times.push(clock.now());
      }
    })().catch(() => {});
    await clock.advance(0);
    return {
      updates,
      times,
      stop: () => messages.return(),
      take: () => updates.splice(0).map((update) => update.map(brief)),
    };
  }

  /** In steps, since a poll takes several turns of the event loop. */
  async function pass(ms, stepMs = 250) {
    for (let left = ms; left > 0; left -= stepMs) await clock.advance(stepMs);
  }
  return { exchange, clock, tickers, open, watch, pass };
}

describe('a polled watchlist', () => {
  it('gets all markets in order, then only those whose figures changed', async () => {
    const { exchange, watch, pass } = start();
    const { take } = await watch([B, 'c0usdt', A]);
    await pass(15_000);
    expect(take()).toEqual([[`${B} 1`, `${A} 1`, `${A} 1`]]);
    exchange.figures[A] = { lastPrice: '2' };
    await pass(3000);
    expect(take()).toEqual([[`${A} 2`]]);
  });

  it('is one object for all its viewers, in any spelling, and costs what one viewer does', async () => {
    const { exchange, watch, pass } = start();
    const viewers = [await watch(), await watch(['c0-usdt', 'c1-usdt'])];
    await pass(500);
    viewers.push(await watch());
    exchange.figures[B] = { lastPrice: '2' };
    await pass(2500);
    expect(new Set(viewers.map(({ updates }) => updates[1])).size).toBe(1);
    expect(viewers[2].take()[1]).toEqual([`${B} 2`]);
    expect(exchange.batches).toHaveLength(2);
  });

  it('hears that its source is down, and that it is back', async () => {
    const { exchange, watch, pass } = start([A]);
    const { take } = await watch();
    exchange.failure = outage('OKX');
    await pass(10_000);
    exchange.failure = undefined;
    await pass(5000);
    expect(take()).toEqual([[`${A} 1`], [`${A} 1 stale`], [`${A} 1`]]);
  });

  it('is marked stale when a poll never ends', async () => {
    const { exchange, watch, pass } = start([A]);
    const { take } = await watch();
    exchange.hold();
    await pass(2 * MINUTE + 10_000, 1000);
    expect(take()).toEqual([[`${A} 1`], [`${A} 1 stale`]]);
  });

  it('carries an unknown market beside the others, and its ticker once it is listed', async () => {
    const { exchange, watch, pass, open } = start([A]);
    const { take } = await watch([A, 'NEW/USDT']);
    await expect(open(['NEW/USDT'])).rejects.toMatchObject({ code: 'UNKNOWN_MARKET' });
    exchange.names = [A, 'NEW/USDT'];
    await pass(MINUTE + 5000, 1000);
    expect(take()).toEqual([[`${A} 1`, 'NEW/USDT UNKNOWN_MARKET stale'], ['NEW/USDT 1']]);
  });

  it("does not show one viewer's refusal to the next", async () => {
    const { exchange, watch, pass } = start();
    const { fetch } = exchange.adapter.tickers;
    exchange.adapter.tickers.fetch = () =>
      Promise.reject(new GatewayError('UPSTREAM_RATE_LIMITED', 'Your share is spent.'));
    await watch([B]);
    exchange.adapter.tickers.fetch = fetch;
    const next = await watch([B]);
    await pass(5000);
    expect(next.take()).toEqual([[`${B} UPSTREAM_UNAVAILABLE stale`], [`${B} 1`]]);
  });

  it('opens while its source hangs, and fills in later', async () => {
    const { exchange, watch, pass } = start([A]);
    const release = exchange.hold();
    const opening = watch();
    await pass(8000);
    const { take } = await opening;
    release();
    await pass(3000);
    expect(take()).toEqual([[`${A} UPSTREAM_UNAVAILABLE stale`], [`${A} 1`]]);
  });

  it("keeps to a third of its source's budget", async () => {
    const { exchange, watch, pass } = start(numbered(100));
    exchange.budgets.push({ limit: 60, window: MINUTE });
    await watch();
    exchange.batches = [];
    await pass(MINUTE);
    expect(exchange.batches).toHaveLength(20);
  });

  it('gives a reader who fell behind one message with the latest of each change', async () => {
    const { exchange, open, pass } = start();
    const messages = await open();
    for (const [name, lastPrice] of [
      [A, '2'],
      [B, '3'],
      [A, '4'],
    ]) {
      exchange.figures[name] = { lastPrice };
      await pass(3000);
    }
    await messages.next();
    await pass(1000);
    expect((await messages.next()).value.map(brief)).toEqual([`${A} 4`, `${B} 3`]);
  });
});

describe('a pushed watchlist', () => {
  async function startPushed(options?) {
    const started = start([A], { socket: true, ...options });
    const viewer = await started.watch();
    const listener = started.exchange.listeners.get(A);
    listener.onUp();
    function trade(lastPrice) {
      started.exchange.figures[A] = { ...started.exchange.figures[A], lastPrice };
      listener.onTicker({ lastPrice });
    }
    return { ...started, ...viewer, listener, trade };
  }

  it('gets at most a message a second, ends on the last push, and is not polled', async () => {
    const { exchange, pass, trade, times, take } = await startPushed();
    for (let price = 2; price <= 200; price++) await pass(100, 100).then(() => trade(`${price}`));
    await pass(2000);
    expect(Math.min(...times.slice(1).map((time, n) => time - times[n]))).toBe(1000);
    expect([take().at(-1), exchange.batches.length]).toEqual([[`${A} 200`], 1]);
  });

  it('is polled while the socket is down', async () => {
    const { exchange, pass, listener, take } = await startPushed();
    listener.onDown();
    exchange.figures[A] = { lastPrice: '2' };
    await pass(3500);
    expect(take().at(-1)).toEqual([`${A} 2`]);
  });

  it('notices a socket that is up but misses trades, and polls it from then on', async () => {
    const { exchange, pass, trade, take } = await startPushed();
    trade('2');
    exchange.figures[A] = { lastPrice: '3' };
    await pass(16_000);
    exchange.figures[A] = { lastPrice: '4' };
    await pass(3000);
    expect(take().flat()).toEqual([1, 2, 3, 4].map((price) => `${A} ${price}`));
  });

  it('is not set back by a reply that a push overtook', async () => {
    const { exchange, pass, trade, take } = await startPushed();
    const release = exchange.hold();
    await pass(6000);
    trade('2');
    release();
    await pass(3000);
    expect([exchange.batches.length, take()]).toEqual([2, [[`${A} 1`], [`${A} 2`]]]);
  });

  it('takes the bid from polls where pushes lack it, and drops it when they fail', async () => {
    const { exchange, pass, trade, updates } = await startPushed({ pushesLackBidAsk: true });
    exchange.figures[A] = { bid: '0.9' };
    const busy = async () => {
      for (let second = 0; second < 8; second++) await pass(1000).then(() => trade('2'));
    };
    await busy();
    expect(updates.at(-1)).toMatchObject([{ lastPrice: '2', bid: '0.9' }]);
    exchange.failure = outage('OKX');
    await busy();
    expect([updates.at(-1)[0].bid, brief(updates.at(-1)[0])]).toEqual([undefined, `${A} 2`]);
  });

  it('has one upstream subscription for overlapping lists, and leaves nothing behind', async () => {
    const { exchange, clock, tickers, watch, pass } = start([A, B], { socket: true });
    const viewers = [await watch([A]), await watch([B, A])];
    expect([...exchange.listeners.keys()]).toEqual([A, B]);
    for (const { stop } of viewers) await stop();
    await pass(3000);
    expect([exchange.listeners.size, clock.pendingTimers(), tickers.stats()]).toEqual([
      0,
      0,
      { subscribers: 0, feeds: 0 },
    ]);
  });
});

it('limits the different markets that one caller watches, and no other caller', async () => {
  const names = numbered(2001);
  const { open } = start(names, { batchSize: Infinity });
  const first = await open(names.slice(0, 200));
  for (let from = 200; from < 2000; from += 200) await open(names.slice(from, from + 200));
  await open([names[1999]]);
  await expect(open([names[2000]])).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  await open([names[2000]], 'another');
  await first.return();
  await open([names[2000]]);
});
