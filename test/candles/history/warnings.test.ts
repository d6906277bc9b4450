import { describe, expect, it } from 'vitest';
import { at, barAt, codesOf, HOUR, historyOver, memoryCache, minutesOf, span } from './array-source.ts';

const ALL = span(0, 1100);

const ODDITIES = {
  'opens off the UTC grid': (source) => source.bars.splice(7, 1, barAt(7, { openTimeMs: at(7) + 789 })),
  'has a negative volume': (source) => source.bars.splice(7, 1, barAt(7, { takerBuyVolume: '-1' })),
  'has a negative price': (source) => source.bars.splice(7, 1, barAt(7, { low: '-1' })),
  'has a high below its low': (source) => source.bars.splice(7, 1, barAt(7, { high: '1' })),
  'has volume but no prices': (source) => {
    source.bars.splice(7, 1);
    source.limits = { oddRows: [{ openTimeMs: at(7), problem: 'has volume but no prices' }] };
  },
  'cannot be read': (source) => {
    source.bars.splice(7, 1);
    source.limits = { oddRows: [{ openTimeMs: undefined, problem: 'cannot be read' }] };
  },
};

describe.each(Object.entries(ODDITIES))('a row that %s', (problem, spoil) => {
  const warningAt = (time: string) => ({
    code: 'ROWS_DROPPED',
    source: 'BINANCE',
    message: `A row from BINANCE that ${problem} is left out. This concerns the period at 2026-01-05T00:${time}:00.000Z.`,
  });

  it('costs that row, and a warning on the pages that show its period', async () => {
    const { between, page, source } = historyOver(ALL);
    spoil(source);
    const whole = await between(0, 20);
    expect(minutesOf(whole)).toEqual(span(0, 20).toSpliced(7, 1));
    expect(whole.warnings).toContainEqual(warningAt('07'));
    const others = [between(0, 7), between(8, 20), page({ fromMs: at(0), first: 7 }), page({ toMs: at(20), last: 12 })];
    expect((await Promise.all(others)).map(codesOf)).toEqual([[], [], [], []]);
  });

  it('is told of in a roll-up, and by a replica that has it from Redis once it has settled', async () => {
    const cache = memoryCache();
    const [one, other] = [historyOver(ALL, { cache }), historyOver([], { cache })];
    spoil(one.source);
    await one.between(0, 20);
    await Promise.all([one.clock.advance(HOUR), other.clock.advance(HOUR)]);
    await one.between(0, 20);
    const rolled = await other.between(0, 15, { interval: 'MINUTE_5' });
    expect(rolled.candles.map(({ volume }) => volume)).toEqual(['5', '4', '5']);
    expect(rolled.warnings).toEqual([warningAt('05')]);
    expect((await other.between(10, 15, { interval: 'MINUTE_5' })).warnings).toEqual([]);
    expect(other.source.calls).toEqual([]);
  });
});

it('an odd row is not filled as if nothing had traded, and neither is the gap after it', async () => {
  const { between, source } = historyOver([0, 2, 5]);
  source.bars[1] = barAt(2, { volume: '-1' });
  expect(minutesOf(await between(0, 6, { fillGaps: true }))).toEqual([0, 1, 5]);
  expect(minutesOf(await between(4, 6, { fillGaps: true }))).toEqual([5]);
});

describe('a page that is whole', () => {
  it("lacks the warning that explains a cut further back, and an adapter's for another range", async () => {
    const { page, source } = historyOver(ALL);
    const note = { fromMs: at(985), toMs: at(987), warning: { code: 'GAP', message: 'The vendor was down.' } };
    source.limits = { knownFromMs: at(980), knownFromReason: 'it began to collect then', rangeWarnings: [note] };
    source.warnings = [{ code: 'SCAN_LIMIT', message: 'Only so many swaps are kept.' }];
    const long = await page({ last: 50 });
    expect(codesOf(long)).toEqual(['SCAN_LIMIT', 'HISTORY_CUT', 'GAP']);
    expect(long.warnings[1].message).toMatch(/: it began to collect then\.$/);
    expect((await page({ last: 14 })).warnings).toEqual([]);
  });
});

it('candles that the source has not made final are read again, however old', async () => {
  const { between, source, clock } = historyOver(ALL);
  source.limits = { finalToMs: at(5) + 1 };
  await between(0, 10);
  await clock.advance(10_000);
  await between(0, 10);
  expect(source.asked().at(-1)).toEqual([5, 10]);
});
