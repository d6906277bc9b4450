import { describe, expect, it } from 'vitest';
import { at, codesOf, historyOver, memoryCache, minutesOf, span } from './array-source.ts';

/** Makes the source answer with no rows, this many times. */
function goEmpty(source, times = Infinity) {
  const { fetch } = source.series;
  let left = times;
  source.series.fetch = async (...args) => {
    const reply = await fetch(...args);
    return left-- > 0 ? { ...reply, value: { bars: [] } } : reply;
  };
}

describe.each([
  ['MINUTE_1', 1],
  ['MINUTE_5', 5],
])('an empty reply beyond all known trades, at %s', (interval, step) => {
  const opens = (from: number, to: number) => span(from, to).filter((minute) => minute % step === 0);

  it.each([
    ['after', 500, 540],
    ['before', 480, 520],
  ])('%s them costs no candle if it comes once', async (_, from, to) => {
    const { between, source } = historyOver(span(0, 1000));
    await between(500, 520);
    goEmpty(source, 1);
    const page = await between(from, to, { interval });
    expect([minutesOf(page), page.warnings]).toEqual([opens(from, to), []]);
  });

  it.each([
    ['after', 500, 540, 520],
    ['before', 480, 520, 480],
  ])('%s them is named in a warning if it lasts, and is not asked for on each query', async (_, from, to, first) => {
    const { between, source } = historyOver(span(0, 1000));
    await between(500, 520);
    goEmpty(source);
    const { warnings } = await between(from, to, { interval });
    const named = `${20 / step} periods, the first at ${new Date(at(first)).toISOString()}`;
    expect(warnings).toEqual([{ code: 'GAP', source: 'BINANCE', message: expect.stringContaining(named) }]);
    expect((await between(from, to, { interval })).warnings).toEqual(warnings);
    expect(source.calls).toHaveLength(3);
  });

  it('gives no warning for a market that is new or has gone quiet', async () => {
    const { page, between, clock } = historyOver(span(950, 970));
    await between(950, 970);
    for (let round = 0; round < 3; round++) {
      const latest = await page({ interval, last: 40 });
      expect([minutesOf(latest), latest.warnings, latest.hasPreviousPage]).toEqual([opens(950, 970), [], false]);
      await clock.advance(31_000);
    }
  });
});

describe('an empty reply beyond all known trades', () => {
  it('does not hide the latest candles when it is the first reply for a market', async () => {
    const { page, source } = historyOver(span(0, 1001));
    goEmpty(source, 1);
    expect(minutesOf(await page({ last: 5 }))).toEqual(span(996, 1001));
  });

  it('is not taken for the end of history', async () => {
    const { page, between, source } = historyOver(span(0, 1000), { findEarlier: true });
    await between(500, 520);
    source.bars = [];
    const short = await page({ toMs: at(520), last: 30 });
    expect([minutesOf(short), codesOf(short), short.hasPreviousPage]).toEqual([span(500, 520), ['GAP'], true]);
  });

  it('is doubted by a replica that has it from another', async () => {
    const cache = memoryCache();
    const [one, other] = [historyOver(span(0, 1000), { cache }), historyOver(span(0, 1000), { cache })];
    goEmpty(one.source);
    await one.between(520, 540);
    expect(minutesOf(await other.between(500, 540))).toEqual(span(500, 540));
  });

  it('costs a quiet market one call for each refresh', async () => {
    const { page, source, clock } = historyOver(span(950, 970));
    await page({ fromMs: at(960) });
    await clock.advance(11_000);
    expect((await page({ fromMs: at(960) })).warnings).toEqual([]);
    expect(source.asked()).toEqual([
      [960, 1001],
      [969, 1001],
    ]);
  });
});
