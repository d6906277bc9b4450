import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isDecimal } from '../../../../src/domain/decimal.ts';
import { GatewayError } from '../../../../src/domain/errors.ts';
import { DAY_MS } from '../../../../src/domain/time.ts';
import { frozenClock } from '../../../support/clocks.ts';
import { replacePart } from '../../../support/damage.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { listMarkets, seriesOf, watch } from './watching.ts';

const junk = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(
    undefined,
    '',
    'NaN',
    '-1',
    '1e999',
    '0x10',
    2 ** 63,
    '9'.repeat(500),
    '__proto__',
    'constructor',
    '\u0000',
  ),
);

/** Copies of a good message, each with one value somewhere inside it replaced. */
function damaged(message, count: number) {
  const damage = fc.tuple(fc.array(fc.nat(99), { maxLength: 8 }), junk);
  return fc
    .sample(damage, { seed: 11, numRuns: count })
    .map(([path, value]) => JSON.stringify(replacePart(message, path, value)) ?? '');
}

function expectWellFormed(bars) {
  for (const { openTimeMs, open, high, low, close, volume, quoteVolume } of bars) {
    expect(Number.isSafeInteger(openTimeMs) && openTimeMs >= 0).toBe(true);
    expect([open, high, low, close, volume, quoteVolume].filter((value) => !isDecimal(value))).toEqual([]);
  }
}

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('damaged messages from %s', (name) => {
  /** Gives what `read` makes of each damaged copy of the reply that it gets from the sandbox. */
  async function readDamaged(prepare, shorten = (body) => body) {
    const clock = frozenClock();
    const source = await openSource(name, { clock });
    const read = await prepare(source);
    const replies = [];
    source.vendor.override((_, proceed) => void replies.push(proceed().body));
    await read();
    const values = [];
    const codes = new Set();
    for (const text of damaged(shorten(replies[0]), 120)) {
      // Past every cache, pause and open breaker.
      clock.jump(30 * DAY_MS);
      const mend = source.vendor.fail({ text });
      await read().then(
        (value) => values.push(value),
        (error) => codes.add(error instanceof GatewayError ? error.code : error),
      );
      mend();
    }
    return { values, codes: [...codes] };
  }

  it('in place of candles give well-formed bars or a coded error', async () => {
    const range = { fromMs: Date.parse('2026-03-01'), toMs: Date.parse('2026-03-03') };
    const { values, codes } = await readDamaged(async (source) => {
      const series = await seriesOf(source);
      return () => series.fetch('DAY_1', range, testCall());
    });
    expect(codes).toEqual(['UPSTREAM_BAD_RESPONSE']);
    for (const { value } of values) expectWellFormed(value.bars);
  });

  it('in place of the list give named markets or a coded error', async () => {
    const twoRows = (body) =>
      JSON.parse(JSON.stringify(body, (_, value) => (Array.isArray(value) ? value.slice(0, 2) : value)));
    const { values, codes } = await readDamaged((source) => () => listMarkets(source), twoRows);
    expect(codes.filter((code) => code !== 'UPSTREAM_BAD_RESPONSE')).toEqual([]);
    expect(values.length).toBeGreaterThan(10);
    for (const market of values.flat()) expect(market.name).toMatch(/^[^\p{Cc}]+$/u);
  });

  it('on the socket give well-formed bars or none, and leave the connection and its other topics alone', async () => {
    const clock = frozenClock();
    const source = await openSource(name, { clock });
    const [victim, bystander] = [watch(await seriesOf(source)), watch(await seriesOf(source, 'ETH/USDT'))];
    await expect.poll(() => [victim.bars.length, bystander.bars.length]).toEqual([1, 1]);

    const [connection] = source.vendor.connections;
    const { send } = connection;
    const frames = [];
    connection.send = (frame) => frames.push(frame);
    clock.jump(1000);
    await expect.poll(() => frames).toHaveLength(2);
    connection.send = send;
    const good = JSON.parse(JSON.stringify(frames[0]));
    for (const text of damaged(good, 1000)) send(text);
    for (const frame of frames) send(frame);

    await expect.poll(() => bystander.bars).toHaveLength(2);
    expectWellFormed(victim.bars);
    expect(victim.states).toContain('down');
    expect([victim.isUp(), bystander.states]).toEqual([true, ['up']]);
  });
});
