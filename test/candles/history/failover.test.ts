import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { at, codesOf, historyOver, MINUTE, minutesOf, outage, span } from './array-source.ts';

const ALL = span(0, 1100);
const sourcesOf = ({ provenance }) => provenance.map(({ source }) => source);
const unknown = () => new GatewayError('UNKNOWN_MARKET', 'No such pool.');

describe('a market with two sources', () => {
  it('leaves the second alone while the first has every candle, or is merely quiet just now', async () => {
    const { page, second } = historyOver(span(0, 999), { fallback: ALL });
    expect(sourcesOf(await page({ last: 5, toMs: at(500) }))).toEqual(['BINANCE']);
    expect(minutesOf(await page({ fromMs: at(995) }))).toEqual(span(995, 999));
    expect(second.calls).toEqual([]);
  });

  it('hands over when the first fails, and says so', async () => {
    const { page, source } = historyOver(ALL, { fallback: ALL });
    source.failure = () => outage();
    const result = await page({ last: 5 });
    expect(minutesOf(result)).toEqual(span(996, 1001));
    expect(result).toMatchObject({ provenance: [{ source: 'OKX' }], warnings: [{ code: 'SOURCE_SKIPPED' }] });
  });

  it("prefers the second's fresh candles to the first's stale ones, and stale ones to none", async () => {
    const { page, source, second, clock } = historyOver(ALL, { fallback: ALL });
    await page({ last: 20 });
    source.failure = () => outage();
    second.failure = () => outage('OKX');
    await clock.advance(3 * MINUTE);
    expect(await page({ last: 5 })).toMatchObject({ candles: { length: 5 }, provenance: [{ stale: true }] });
    second.failure = undefined;
    const result = await page({ last: 5 });
    expect(minutesOf(result)).toEqual(span(999, 1004));
    expect(result.provenance).toMatchObject([{ source: 'OKX', stale: false }]);
  });

  it('does not keep asking a source that does not know the market', async () => {
    const { between, source } = historyOver(ALL, { fallback: ALL });
    source.failure = unknown;
    for (const from of [10, 50]) expect(await between(from, from + 5)).toMatchObject({ warnings: [] });
    expect(source.calls).toHaveLength(1);
  });

  it('takes from the second all before the first began to collect, that partial period included', async () => {
    const { between, source } = historyOver(span(50, 1100), { fallback: ALL });
    for (const bar of source.bars) bar.volume = '9';
    const volumesOf = ({ candles }) => candles.map(({ volume }) => volume).join('');
    expect(volumesOf(await between(47, 53))).toBe('111199');
    expect(volumesOf(await between(50, 53))).toBe('199');
    expect(sourcesOf(await between(47, 53))).toEqual(['OKX', 'BINANCE']);
  });

  it("takes from the second what the first one's plan hides, without a warning", async () => {
    const { between, source } = historyOver(ALL, { fallback: ALL });
    source.limits = { knownFromMs: at(50) };
    expect(await between(40, 60)).toMatchObject({ candles: { length: 20 }, warnings: [] });
  });

  it("ends, with a warning, where the second's plan does and the first has nothing older", async () => {
    const nowMinute = 300 * 1440;
    const { page, source, second } = historyOver([], {
      nowMinute,
      fallback: span(nowMinute - 50, nowMinute),
      findEarlier: true,
    });
    second.limits = { knownFromMs: at(nowMinute - 20) };
    delete second.series.findEarlier;
    const result = await page({ last: 100 });
    expect(result).toMatchObject({ candles: { length: 20 }, hasPreviousPage: false });
    expect(codesOf(result)).toEqual(['HISTORY_CUT']);
    expect(source.calls.length + second.calls.length).toBeLessThan(12);
  });

  it('starts at the earlier of two cuts', async () => {
    const { page, source, second } = historyOver(ALL, { fallback: ALL });
    source.limits = { knownFromMs: at(900) };
    second.limits = { knownFromMs: at(500) };
    const result = await page({ first: 3, fromMs: 0 });
    expect(minutesOf(result)).toEqual(span(500, 503));
    expect(codesOf(result)).toContain('HISTORY_CUT');
  });

  it("does not take the first one's silence for the end of history while the second is down", async () => {
    const { page, between, second } = historyOver(span(990, 1100), { fallback: ALL });
    second.failure = () => outage('OKX');
    const result = await page({ last: 50 });
    expect(minutesOf(result)).toEqual(span(990, 1001));
    expect(result).toMatchObject({ hasPreviousPage: true, warnings: [{ code: 'SOURCE_SKIPPED', source: 'OKX' }] });
    await expect(between(0, 10)).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
  });

  it('is unknown when one source has no rows at all and the other denies it', async () => {
    const { page, second } = historyOver([], { fallback: [] });
    second.failure = unknown;
    await expect(page({ last: 5 })).rejects.toMatchObject({ code: 'UNKNOWN_MARKET' });
  });
});
