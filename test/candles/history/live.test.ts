import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { at, barAt, historyOver, MINUTE, minutesOf, outage, span } from './array-source.ts';

function streamed(options = {}) {
  const setup = historyOver(span(0, 1100), options);
  const { history, market, source, clock } = setup;
  return {
    ...setup,
    push: (minute, changes) => history.noteLive(source.series, 'MINUTE_1', barAt(minute, changes)),
    latest: async (interval = 'MINUTE_1') => (await setup.page({ interval, last: 1 })).candles[0],
    readNative: (from, to) =>
      history.readNative(
        market,
        source.series,
        'MINUTE_1',
        { fromMs: at(from), toMs: at(to) },
        clock.now(),
        testCall(),
      ),
  };
}

describe('a query after a push', () => {
  it('shows it at once, in native and rolled-up candles, without a call', async () => {
    const { push, latest, source, page } = streamed();
    await latest('MINUTE_15');
    push(1000, { close: '7', volume: '4' });
    expect(await latest()).toMatchObject({ market: 'binance:TEST', close: '7', closed: false });
    expect(await latest('MINUTE_15')).toMatchObject({ close: '7', volume: '14' });
    const read = await page({ last: 1 });
    expect(read.isOvertaken()).toBe(false);
    push(1000, { close: '7', volume: '4' });
    expect(read.isOvertaken()).toBe(true);
    expect(source.calls).toHaveLength(1);
  });

  it('does not step back to a reply that lags, but moves on with one that is ahead', async () => {
    const { push, latest, source, clock } = streamed();
    push(1000, { close: '7', volume: '4' });
    await clock.advance(3000);
    expect((await latest()).close).toBe('7');
    source.bars[1000] = barAt(1000, { close: '8', volume: '5' });
    await clock.advance(3000);
    expect((await latest()).close).toBe('8');
  });

  it('shows the last correction, also of a settled candle and of what was built from it', async () => {
    const { push, between } = streamed();
    await between(0, 5, { interval: 'MINUTE_5' });
    for (const volume of ['6', '0.5']) for (const minute of [4, 999]) push(minute, { volume, closed: true });
    expect((await between(999, 1000)).candles).toMatchObject([{ volume: '0.5' }]);
    expect((await between(0, 5, { interval: 'MINUTE_5' })).candles).toMatchObject([{ volume: '4.5' }]);
  });

  it('still fetches the periods around it', async () => {
    const { push, page } = streamed();
    for (const minute of [996, 1000]) push(minute, { closed: minute < 1000 });
    expect(minutesOf(await page({ last: 6 }))).toEqual(span(995, 1001));
  });

  it('includes a new period even if a fetch from the one before is still under way', async () => {
    const { push, latest, source, clock } = streamed();
    const release = source.hold();
    const earlier = latest();
    await clock.advance(31_000);
    push(1001, { volume: '3' });
    const later = latest();
    release();
    expect([await earlier, await later]).toMatchObject([
      { openTimeMs: at(1000) },
      { openTimeMs: at(1001), volume: '3' },
    ]);
  });
});

describe("the stream's own read", () => {
  it('refetches what is unsettled, and shows no push', async () => {
    const { push, page, readNative, source, clock } = streamed();
    await page({ last: 50 });
    push(1000, { volume: '4' });
    await clock.advance(1);
    const { candles, knownToMs } = await readNative(990, 1001);
    expect(candles.at(-1).volume).toBe('1');
    expect(knownToMs).toBe(clock.now());
    expect(source.asked().at(-1)).toEqual([998, 1001]);
  });

  it('closes a candle within the grace if a later one exists', async () => {
    const { readNative, clock } = streamed();
    await clock.advance(31_000);
    expect((await readNative(1000, 1002)).candles[0].closed).toBe(true);
  });

  it('vouches for nothing beyond the watermark', async () => {
    const { readNative, source } = streamed();
    source.limits = { knownToMs: at(995) };
    expect((await readNative(990, 1001)).knownToMs).toBe(at(995));
  });

  it('fails rather than answer with stale candles', async () => {
    const { readNative, source, clock } = streamed();
    await readNative(990, 1001);
    source.failure = () => outage();
    await clock.advance(MINUTE / 6);
    await expect(readNative(990, 1001)).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
  });
});
