import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromJson, toJson } from '../../../src/sandbox/wire.ts';
import { readFrame } from '../../../src/sources/kline/frames.ts';
import { frozenClock } from '../../support/clocks.ts';
import { replacePart } from '../../support/damage.ts';
import { testCall } from '../../support/runtime.ts';
import { openSource } from '../../support/sandbox.ts';
import { at, USDC, WETH_USDC } from './replay.ts';

/** None of these is a number, a time or an address. */
const GARBAGE = [null, 'NaN', '', '12abc', '1e99999', '0x1f', '\0', [], {}];
/** Words, and not figures. */
const FREE_TEXT =
  /(^|\.)(name|symbol|label|description|categories|coingeckoId|\w+Handle|slug|platform|knownFromReason)$/;
/** K-Line's registry holds whatever its administrators typed. */
const REGISTRY_TEXT = /(^|\.)(address|dex|label|network|\w*[nN]ame|\w*[sS]ymbol)$/;

/** Every value inside a message or an answer, with the keys that lead to it. */
function parts(value, path = []) {
  const inner = value && typeof value === 'object' ? Object.entries(value) : [];
  return [
    { path, value, isLeaf: !value || typeof value !== 'object' },
    ...inner.flatMap(([key, child]) => parts(child, [...path, key])),
  ];
}

function withPart(message, [key, ...rest], value) {
  if (key === undefined) return value;
  return Object.assign(Array.isArray(message) ? [...message] : { ...message }, {
    [key]: withPart(message[key], rest, value),
  });
}

/** What an answer states, as [field, value]. A row's index is left out, since rows may be dropped. */
function statements(answer) {
  return parts(answer)
    .filter(({ path, value, isLeaf }) => isLeaf && value !== undefined && value !== null && path[0] !== 'oddRows')
    .map(({ path, value }) => [path.filter((key) => !/^\d+$/.test(key)).join('.'), value]);
}

/** What a damaged reply's answer states that the whole one's does not. A ratio may come from its inverse instead. */
function inventions(damaged, whole, freeText: RegExp) {
  const known = statements(whole);
  const isSame = (field, a, b) => a === b || (field === 'price' && Math.abs(a / b - 1) < 1e-9);
  return statements(damaged).filter(
    ([field, value]) =>
      !(freeText.test(field) && typeof value === 'string') &&
      !known.some(([own, truth]) => own === field && isSame(field, value, truth)),
  );
}

const rowsOf = (value) => (Array.isArray(value) ? value : (value?.rows ?? value?.bars ?? value?.holders ?? [value]));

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
])('garbage in any part of a %s %s reply costs that part, and never becomes a value', async (source, route, ask) => {
  const clock = frozenClock();
  const { adapter, vendor } = await openSource(source, { clock });
  let whole: { data: unknown };
  let edit = (body) => body;
  vendor.override((_request, proceed) => {
    whole ??= fromJson(toJson(proceed().body));
    for (const { value } of parts(whole)) if (Array.isArray(value) && typeof value[0] === 'object') value.splice(3);
    return { body: edit(whole) };
  });
  const truth = await ask(adapter, testCall());
  expect(statements(truth.value).length).toBeGreaterThan(5);

  const faults = [];
  for (const [index, { path, value: original }] of parts(whole).entries()) {
    const garbage = GARBAGE[index % GARBAGE.length];
    edit = (body) => withPart(body, path, garbage);
    clock.jump(600_000);
    const where = `${path.join('.')} = ${JSON.stringify(garbage)}`;
    try {
      const { value, warnings = [] } = await ask(adapter, testCall());
      faults.push(
        ...inventions(value, truth.value, route === 'tracking' ? REGISTRY_TEXT : FREE_TEXT).map(
          ([field, stated]) => `${where} gives ${field} = ${stated}`,
        ),
      );
      const isShorter = rowsOf(value).length < rowsOf(truth.value).length;
      const saysSo = warnings.length > (truth.warnings?.length ?? 0) || value?.oddRows?.length > 0;
      const isEmptyList = Array.isArray(garbage) && (Array.isArray(original) || path.join() === 'data');
      if (isShorter && !saysSo && !isEmptyList) faults.push(`${where} loses a row without a word`);
    } catch (error) {
      // The HTTP client gives a crash in an adapter this code too, but not this message.
      if (error.code !== 'UPSTREAM_BAD_RESPONSE' || !error.message.includes('cannot read ('))
        faults.push(`${where}: ${error}`);
    }
  }
  expect(faults).toEqual([]);
  expect(vendor.requests.length).toBeGreaterThan(parts(whole).length);
});

const junk = fc.oneof(fc.constantFrom(...GARBAGE, '-1', 1e308, '\ud800', '__proto__'), fc.jsonValue({ maxDepth: 1 }));
const damage = fc.record({ steps: fc.array(fc.nat(), { minLength: 1, maxLength: 7 }), value: junk });

it('a damaged K-Line frame gives the prices that it holds, nothing, or a coded error', () => {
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
    // Signs are judged later, with those of every other source.
    const sent = replacePart(frame, steps, value).data;
    for (const key of ['open', 'high', 'low', 'close']) {
      expect(read.bar[key]).toMatch(/^-?\d+(\.\d+)?$/);
      expect(Number(read.bar[key])).toBe(Number(sent[key]) + 0);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 1500 });
});
