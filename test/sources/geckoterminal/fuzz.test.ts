import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromJson, toJson } from '../../../src/sandbox/wire.ts';
import { readFrame } from '../../../src/sources/kline/frames.ts';
import { frozenClock } from '../../support/clocks.ts';
import { replacePart } from '../../support/damage.ts';
import { testCall } from '../../support/runtime.ts';
import { openSource } from '../../support/sandbox.ts';
import { at, USDC, WETH_USDC } from './replay.ts';

const junk = fc.oneof(
  fc.constantFrom(null, 'NaN', '', '-1', '1e999', 1e308, '\0', '\ud800', '__proto__', [], {}),
  fc.jsonValue({ maxDepth: 1 }),
);
const damage = fc.record({ steps: fc.array(fc.nat(), { minLength: 1, maxLength: 7 }), value: junk });

const pool = at('eth', WETH_USDC);
const token = at('eth', USDC);
const range = { fromMs: Date.UTC(2026, 2, 1), toMs: Date.UTC(2026, 2, 3) };
const lookUpPool = (adapter, call) => adapter.poolLookups[0].load([pool], call);
const lookUpToken = (adapter, call) => adapter.tokenLookups[0].load([token], call);
const candles = (adapter, call) => adapter.poolCandles(pool, 'base').fetch('DAY_1', range, call);

it.each([
  ['GECKOTERMINAL', 'pool', lookUpPool],
  ['GECKOTERMINAL', 'token', lookUpToken],
  ['GECKOTERMINAL', 'candle', candles],
  ['GECKOTERMINAL', 'profile', (adapter, call) => adapter.tokenProfile.load(token, call)],
  ['GECKOTERMINAL', 'trade', (adapter, call) => adapter.poolSwaps.page(pool, null, 1, call)],
  ['KLINE', 'pool', lookUpPool],
  ['KLINE', 'coin', lookUpToken],
  ['KLINE', 'candle', candles],
  ['KLINE', 'holder', (adapter, call) => adapter.topHolders.load(token, call)],
  ['KLINE', 'tracking', (adapter, call) => adapter.tracking.pools.page(null, null, 1, call)],
])('a damaged %s %s reply gives an answer or an error that names the field', async (source, _, ask) => {
  const clock = frozenClock();
  const { adapter, vendor } = await openSource(source, { clock });
  let whole: { data: unknown };
  let edit: { steps: number[]; value: unknown };
  vendor.override((_request, proceed) => {
    whole ??= fromJson(toJson(proceed().body));
    if (Array.isArray(whole.data)) whole.data.splice(3);
    return { body: replacePart(whole, edit.steps, edit.value) };
  });
  const property = fc.asyncProperty(damage, async (next) => {
    edit = next;
    clock.jump(600_000);
    // The HTTP client gives a crash in an adapter a code too, but not this message.
    await ask(adapter, testCall()).catch((error) => expect(error.message).toContain('this gateway cannot read ('));
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
  expect(vendor.requests.length).toBeGreaterThanOrEqual(60);
});

it('a damaged K-Line frame gives a sound bar, nothing, or a coded error', () => {
  const data = { chain_type: 'evm', chain_id: 1, pool_address: WETH_USDC, token: 'base', interval: '1m' };
  const push = {
    id: '',
    type: 'ohlcv',
    code: 0,
    data: { ...data, open_time: 60, open: 1, high: 2, low: 1, close: 2, volume: 3 },
  };
  const answer = { id: '1', type: 'subscribed', code: 0, data: { intervals: ['1m'] } };
  expect(readFrame(push)).toMatchObject({ kind: 'bar', bar: { openTimeMs: 60_000, quoteVolume: '3' } });
  const property = fc.property(fc.constantFrom(push, answer), damage, (frame, { steps, value }) => {
    let read: ReturnType<typeof readFrame> = null;
    try {
      read = readFrame(replacePart(frame, steps, value));
    } catch (error) {
      expect(error).toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
    }
    if (read?.kind !== 'bar') return;
    for (const key of ['open', 'high', 'low', 'close']) expect(read.bar[key]).toMatch(/^\d+(\.\d+)?$/);
  });
  fc.assert(property, { seed: 7, numRuns: 1500 });
});
