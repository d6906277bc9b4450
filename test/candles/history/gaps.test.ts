import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { at, codesOf, HOUR, historyOver, MINUTE, memoryCache, minutesOf, outage, span } from './array-source.ts';

const ALL = span(0, 1100);

/** Runs a query while the source leaves these minutes out. */
async function without(source, minutes: number[], query) {
  const { bars } = source;
  source.bars = bars.filter(({ openTimeMs }) => !minutes.map(at).includes(openTimeMs));
  const page = await query();
  source.bars = bars;
  return page;
}

describe('a reply that lacks rows by mistake', () => {
  const shapes = { all: span(10, 40), start: span(10, 17), middle: span(22, 28), end: span(33, 40) };

  it.each(Object.entries(shapes))('(%s) gives a warning, and heals in half a minute', async (_, lost) => {
    const { between, source, clock } = historyOver(ALL);
    await Promise.all([between(0, 2), between(500, 502)]);
    const short = await without(source, lost, () => between(10, 40));
    expect(codesOf(short)).toEqual(['GAP']);
    expect(short.freshUntilMs).toBe(clock.now() + 30_000);
    await clock.advance(30_000);
    const healed = await between(10, 40);
    expect(minutesOf(healed)).toEqual(span(10, 40));
    expect(healed).toMatchObject({ warnings: [], freshUntilMs: Infinity });
  });

  it.each(Object.entries(shapes))('(%s) does the same to the candles built from it', async (_, lost) => {
    const { between, source, clock } = historyOver(ALL);
    const read = () => between(10, 40, { interval: 'MINUTE_5' });
    expect(codesOf(await without(source, lost, read))).toContain('GAP');
    await clock.advance(30_000);
    expect(await read()).toMatchObject({ candles: Array(6).fill({ volume: '5' }), warnings: [] });
  });

  it('does not leave the hole in another replica', async () => {
    const cache = memoryCache();
    const [one, other] = [historyOver(ALL, { cache }), historyOver(ALL, { cache })];
    await without(one.source, [5], () => one.between(0, 10));
    await other.clock.advance(30_000);
    expect(minutesOf(await other.between(0, 10))).toEqual(span(0, 10));
    expect(other.source.asked()).toEqual([[5, 6]]);
  });

  it('does not end history for long when the search for an earlier candle is as empty', async () => {
    const { page, source, clock } = historyOver(span(0, 5), { findEarlier: true });
    const empty = await without(source, span(0, 5), () => page({ last: 5 }));
    expect(codesOf(empty)).toEqual(['GAP']);
    await clock.advance(30_000);
    expect(minutesOf(await page({ last: 5 }))).toEqual(span(0, 5));
  });
});

describe('a true gap', () => {
  it('is asked about three more times over an hour, and then never again', async () => {
    const { between, source, clock } = historyOver([]);
    const askedAtMinutes = [];
    for (let step = 0; step < 400; step++) {
      const before = source.calls.length;
      await between(0, 50);
      if (source.calls.length > before) askedAtMinutes.push(step / 2);
      await clock.advance(MINUTE / 2);
    }
    expect(askedAtMinutes).toEqual([0, 0.5, 5, 60]);
    expect(await between(0, 50)).toMatchObject({ warnings: [], freshUntilMs: Infinity });
  });

  it.each([
    ['is empty', (source) => Object.assign(source, { bars: [] })],
    ['is cut by the plan', (source) => Object.assign(source, { limits: { knownFromMs: at(500) } })],
    ['fails', (source) => Object.assign(source, { failure: () => outage() })],
  ])('costs no candle around it when the second reply %s', async (_, spoil) => {
    const { between, source, clock } = historyOver([0, 2, 4]);
    await between(0, 5);
    spoil(source);
    await clock.advance(HOUR);
    const page = await between(0, 5);
    expect([minutesOf(page), codesOf(page), source.calls.length]).toEqual([[0, 2, 4], ['GAP'], 2]);
    expect(page.provenance).toMatchObject([{ stale: false }]);
  });

  it('before the listing gives no warning', async () => {
    expect((await historyOver(span(20, 1100)).between(0, 50)).warnings).toEqual([]);
  });
});

describe('a market that the source does not know', () => {
  it('costs one call for many viewers, until the source may have come to know it', async () => {
    let changes = 0;
    const { page, source, clock } = historyOver(ALL, { coverageChanges: () => changes });
    source.failure = () => new GatewayError('UNKNOWN_MARKET', 'No such pool.');
    const refused = () => expect(page({ last: 5 })).rejects.toMatchObject({ code: 'UNKNOWN_MARKET' });
    for (let viewer = 0; viewer < 20; viewer++) await refused();
    expect(source.calls).toHaveLength(1);
    await clock.advance(30_000);
    await refused();
    expect(source.calls).toHaveLength(2);
    source.failure = undefined;
    changes++;
    expect((await page({ last: 5 })).candles).toHaveLength(5);
  });
});

it('a range just ahead of the clock costs a look at the present, which shows the time; one far ahead costs none', async () => {
  const { between, source } = historyOver(ALL);
  await between(1030, 1040);
  expect(source.calls).toEqual([]);
  await between(1005, 1010);
  expect(source.asked()).toEqual([[1000, 1001]]);
});
