import { expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { DAY, HOUR, outage } from '../../candles/history/array-source.ts';
import { testCall } from '../../support/runtime.ts';
import { fakeExchange, mapCache, marketsOver, numbered } from '../fake-exchange.ts';

function start(names, options?, cache?) {
  const exchange = fakeExchange(names, options);
  return { ...marketsOver(exchange, cache), exchange, clock: exchange.clock };
}
const sizesOf = ({ batches }) => batches.map((ids) => ids.length);

it('gathers thirty viewers of one market each into two requests, and fills later ones with what is in demand', async () => {
  const { exchange, clock, tickerOf } = start(numbered(30));
  await Promise.all(numbered(30).map((name) => tickerOf(name)));
  expect(sizesOf(exchange)).toEqual([20, 10]);
  await clock.advance(2000);
  for (const name of numbered(30)) await tickerOf(name);
  expect(sizesOf(exchange)).toEqual([20, 10, 20, 10]);
});

it('answers a market that is asked for during a request for all markets from that request', async () => {
  const { exchange, clock, tickerOf, symbolOf } = start(numbered(3), { batchSize: Infinity });
  await symbolOf('C0/USDT');
  const release = exchange.hold();
  const first = tickerOf('C0/USDT');
  await clock.advance(100);
  const second = tickerOf('C1/USDT');
  await clock.advance(100);
  release();
  await Promise.all([first, second, tickerOf('C2/USDT')]);
  expect(exchange.batches).toHaveLength(1);
});

it('isolates a delisted market that spoils its batch, and leaves it out of the next', async () => {
  const { exchange, clock, tickerOf } = start(numbered(20));
  exchange.delisted = ['C7/USDT'];
  const read = () => Promise.all(numbered(20).map((name) => tickerOf(name).catch(({ code }) => ({ lastPrice: code }))));
  const expected = Array(20).fill('1').with(7, 'UNKNOWN_MARKET');
  expect((await read()).map(({ lastPrice }) => lastPrice)).toEqual(expected);
  exchange.batches = [];
  await clock.advance(40_000);
  expect((await read()).map(({ lastPrice }) => lastPrice)).toEqual(expected);
  expect(sizesOf(exchange)).toEqual([19]);
});

it("does not fail one viewer for another's spent allowance or departure", async () => {
  const { tickerOf, symbolOf } = start(numbered(1));
  await symbolOf('C0/USDT');
  const spend = () => {
    throw new GatewayError('LIMIT_EXCEEDED', 'Spent.');
  };
  const leaving = new AbortController();
  const reads = [{ ...testCall(), spend }, testCall(leaving.signal), testCall()].map((call) =>
    tickerOf('C0/USDT', call),
  );
  setImmediate(() => leaving.abort());
  expect((await Promise.allSettled(reads)).map(({ status }) => status)).toEqual(['rejected', 'rejected', 'fulfilled']);
});

it('marks the last ticker stale in an outage, asks once for all viewers, and gives it up after an hour', async () => {
  const { exchange, clock, tickerOf } = start(numbered(1));
  const reports = [];
  const call = { ...testCall(), freshUntil: (untilMs) => reports.push(untilMs) };
  await tickerOf('C0/USDT', call);
  expect(Math.min(...reports)).toBe(clock.now() + 2000);

  exchange.failure = outage('OKX');
  await clock.advance(2000);
  for (let n = 0; n < 10; n++) {
    expect(await tickerOf('C0/USDT', call)).toMatchObject({ lastPrice: '1', provenance: [{ stale: true }] });
  }
  expect([exchange.batches.length, reports.at(-1)]).toEqual([2, 0]);
  await clock.advance(HOUR);
  await expect(tickerOf('C0/USDT')).rejects.toBe(exchange.failure);
});

it("does not pass off a halted market's last day as the last 24 hours", async () => {
  const { exchange, clock, tickerOf } = start(['HALT/USDT']);
  const timeMs = clock.now() - 12 * DAY;
  exchange.figures['HALT/USDT'] = { lastPrice: '5', open24h: '4', volume24h: '100', timeMs };
  const { provenance, ...ticker } = await tickerOf('HALT/USDT');
  expect([ticker, provenance[0].stale]).toEqual([{ symbol: 'okx:HALT/USDT', lastPrice: '5', timeMs }, false]);
});

it('shares a ticker among replicas for as long as it is fresh', async () => {
  const cache = mapCache();
  const { exchange, clock, tickerOf } = start(numbered(1), {}, cache);
  const other = marketsOver(exchange, cache);
  const ticker = await tickerOf('C0/USDT');
  expect([await other.tickerOf('C0/USDT'), exchange.batches.length]).toEqual([ticker, 1]);
  await clock.advance(2000);
  exchange.figures['C0/USDT'] = { lastPrice: '2' };
  expect((await other.tickerOf('C0/USDT')).lastPrice).toBe('2');
});
