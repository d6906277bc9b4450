import { expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { testCall } from '../support/runtime.ts';
import { openSource } from '../support/sandbox.ts';

/** The names of the probes that did not pass, with their verdicts. */
async function examine(name, { readings = {}, override } = {}) {
  const env = { [`${name}_WS_URL`]: 'off', UPSTREAM_RETRIES: '0' };
  const { adapter, vendor } = await openSource(name, { clock: frozenClock(), readings, env });
  if (override) vendor.override(override);
  const verdicts = {};
  for (const probe of adapter.probes) {
    const { verdict } = await probe.run(testCall()).catch(() => ({ verdict: 'fail' }));
    if (verdict !== 'pass') verdicts[probe.name] = verdict;
  }
  return verdicts;
}

const withRows = (route, data) => (request, proceed) =>
  route.test(request.path) ? { body: { ...proceed().body, data } } : undefined;

const each = (names, verdict) => Object.fromEntries(names.map((name) => [name, verdict]));

it.each([
  ['KLINE', /ohlcv/, ['candles']],
  ['KWERY', /candles/, ['binance', 'hyperliquid', 'chainlink', 'kalshi'].map((upstream) => `candles (${upstream})`)],
  ['MOXIE', /historical/, ['candles']],
  ['TOKEN_AGGREGATION', /ohlcv/, ['candles', 'pool candles']],
  ['TRANSFERS', /query/, ['history']],
])('%s passes on rows, is unproved without any, and fails on rows of another shape', async (name, route, probes) => {
  expect(await examine(name)).toEqual({});
  expect(await examine(name, { override: withRows(route, []) })).toEqual(each(probes, 'unproved'));
  expect(await examine(name, { override: withRows(route, [{ bucket: 1 }]) })).toEqual(each(probes, 'fail'));
});

it.each([
  ['KLINE', { admin: 'hidden' }, ['tracked pools', 'health', 'ingester status', 'hub status']],
  ['KWERY', { 'kwery.scopes': '/v1/candles' }, ['plan', 'markets', 'Polymarket questions']],
  ['TOKEN_AGGREGATION', { 'token-aggregation.mapping': 'absent' }, ['token mapping']],
])('%s notes the optional routes that are absent under %o', async (name, readings, probes) => {
  expect(await examine(name, { readings })).toEqual(each(probes, 'note'));
});
