import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { HOUR, outage } from '../candles/history/array-source.ts';
import { testCall } from '../support/runtime.ts';
import { fakeExchange, mapCache, marketsOver, numbered } from './fake-exchange.ts';

const UNKNOWN = { code: 'UNKNOWN_MARKET' };

async function warm(names = ['BTC/USDT'], cache?) {
  const exchange = fakeExchange(names);
  const markets = marketsOver(exchange, cache);
  await markets.symbolOf(names[0]);
  const search = (text, call = testCall()) => markets.search({ text }, { first: 5 }, call);
  return { ...markets, exchange, clock: exchange.clock, search };
}

describe("a source's list", () => {
  it('finds a new listing on a miss, and loads at most twice a minute for any number of misses', async () => {
    const { exchange, clock, symbolOf } = await warm();
    exchange.names.push('NEW/USDT');
    await expect(symbolOf('NEW/USDT')).rejects.toMatchObject(UNKNOWN);
    await clock.advance(30_000);
    expect(await symbolOf('newusdt')).toBe('okx:NEW/USDT');
    for (let second = 0; second < 60; second++) {
      await clock.advance(1000);
      await expect(symbolOf(`TYPO${second}`)).rejects.toMatchObject(UNKNOWN);
    }
    expect(exchange.loads).toBe(4);
  });

  it('is renewed by a search that finds nothing', async () => {
    const { exchange, clock, search } = await warm();
    exchange.names.push('NEW/USDT');
    await clock.advance(30_000);
    expect((await search('$new')).edges).toEqual([]);
    await clock.advance(0);
    expect((await search('$new')).edges).toHaveLength(1);
  });

  it('serves without a wait while a new one loads, and keeps a miss waiting only briefly', async () => {
    const { exchange, clock, symbolOf } = await warm();
    await clock.advance(HOUR);
    const release = exchange.hold();
    expect(await symbolOf('BTC/USDT')).toBe('okx:BTC/USDT');
    const miss = symbolOf('NEW/USDT').catch((error) => error);
    await clock.advance(2000);
    expect(await miss).toMatchObject({ ...UNKNOWN, message: expect.stringContaining('try again shortly') });
    exchange.names = ['NEW/USDT'];
    release();
    expect(await symbolOf('NEW/USDT')).toBe('okx:NEW/USDT');
    expect(exchange.loads).toBe(2);
  });

  it('is marked stale once it has expired and cannot be renewed, and is not asked for on every query', async () => {
    const { exchange, clock, search } = await warm();
    exchange.failure = outage('OKX');
    await clock.advance(HOUR);
    for (let n = 0; n < 10; n++) await search('btc').then(() => clock.advance(1000));
    expect(await search('btc')).toMatchObject({ edges: { length: 1 }, provenance: [{ stale: true }] });
    expect(exchange.loads).toBe(2);
  });

  it('that cannot be read is not fetched again for each viewer', async () => {
    const exchange = fakeExchange(['BTC/USDT']);
    const { symbolOf } = marketsOver(exchange);
    exchange.failure = new GatewayError('UPSTREAM_BAD_RESPONSE', 'Unreadable.');
    for (let n = 0; n < 10; n++) await expect(symbolOf('BTC/USDT')).rejects.toBe(exchange.failure);
    exchange.failure = undefined;
    await exchange.clock.advance(5000);
    expect([await symbolOf('BTC/USDT'), exchange.loads]).toEqual(['okx:BTC/USDT', 2]);
  });

  it('outdates the answers that were made from it when it is replaced', async () => {
    const { clock, symbolOf } = await warm();
    const reports = [];
    await symbolOf('BTC/USDT', { ...testCall(), freshUntil: (...report) => reports.push(report) });
    const [[untilMs, isOutdated]] = reports;
    expect([untilMs, isOutdated()]).toEqual([clock.now() + HOUR, false]);
    await clock.advance(30_000);
    await expect(symbolOf('TYPO')).rejects.toMatchObject(UNKNOWN);
    expect(isOutdated()).toBe(true);
  });
});

describe('replicas', () => {
  it('load a list once between them, and one that starts in an outage uses an expired copy', async () => {
    const cache = mapCache();
    const { exchange, clock } = await warm(['BTC/USDT'], cache);
    expect([await marketsOver(exchange, cache).symbolOf('btcusdt'), exchange.loads]).toEqual(['okx:BTC/USDT', 1]);

    await clock.advance(5 * HOUR);
    exchange.failure = outage('OKX');
    const restarted = marketsOver(exchange, cache);
    expect(await restarted.symbolOf('btcusdt')).toBe('okx:BTC/USDT');
    await expect(restarted.symbolOf('NEVER/USDT')).rejects.toMatchObject(UNKNOWN);
  });

  it('take a new listing from the one that found it', async () => {
    const cache = mapCache();
    const { exchange, clock, symbolOf } = await warm(['BTC/USDT'], cache);
    const other = marketsOver(exchange, cache);
    await other.symbolOf('BTC/USDT');
    exchange.names.push('NEW/USDT');
    await clock.advance(30_000);
    await symbolOf('NEW/USDT');
    expect([await other.symbolOf('NEW/USDT'), exchange.loads]).toEqual(['okx:NEW/USDT', 2]);
  });

  it.each(['{', '{"value":[{"id":1}]}'])('ignore a stored list such as %s', async (text) => {
    const cache = mapCache();
    cache.entries.set('market-list:1:OKX', text);
    expect((await warm(['BTC/USDT'], cache)).exchange.loads).toBe(1);
  });
});

describe('one operation on a long list', () => {
  it('gets suggestions for its first unknown names only', async () => {
    const { symbolOf } = await warm(numbered(5000));
    const call = testCall();
    const errors = await Promise.all(numbered(200).map((name) => symbolOf(`${name}X`, call).catch((error) => error)));
    expect(errors.every(({ code }) => code === 'UNKNOWN_MARKET')).toBe(true);
    expect(errors.filter(({ message }) => message.includes('Did you mean'))).toHaveLength(4);
    await expect(symbolOf('C77/USDTX')).rejects.toThrow('Did you mean "okx:C77/USDT"');
  });

  it('is refused further searches once they have read 200,000 markets', async () => {
    const { search } = await warm(numbered(5000));
    const call = testCall();
    const outcomes = await Promise.allSettled(numbered(100).map((name) => search(name, call)));
    const codes = outcomes.map((outcome) => outcome.reason?.code ?? 'OK');
    expect(codes).toEqual([...Array(40).fill('OK'), ...Array(60).fill('LIMIT_EXCEEDED')]);
  });
});
