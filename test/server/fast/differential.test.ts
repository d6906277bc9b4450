import { readdirSync, readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { request } from 'undici';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createSettings } from '../../../src/config/setting.ts';
import { schema } from '../../../src/graphql/schema.ts';
import { createServer } from '../../../src/server/index.ts';
import { createMetrics } from '../../../src/server/metrics.ts';
import { frozenClock } from '../../support/clocks.ts';
import { connect, startTestGateway } from '../../support/gateway.ts';
import { startTestSandbox } from '../../support/sandbox.ts';
import { temporaryKeys } from '../test-server.ts';
import { candleSelection, operation, randomRequests, variables, withFragment } from './random-operations.ts';

const clock = frozenClock('2026-03-10T12:03:30Z');
let sandbox: Awaited<ReturnType<typeof startTestSandbox>>;
let [fast, plain]: Awaited<ReturnType<typeof startTestGateway>>[] = [];

beforeAll(async () => {
  sandbox = await startTestSandbox({ clock, keepOpen: true, readings: { limits: 'off' } });
  const start = (env) =>
    startTestGateway({ sandbox, clock, keepOpen: true, env: { BINANCE_REQUESTS_PER_MINUTE: '100000', ...env } });
  [fast, plain] = await Promise.all([start({}), start({ FAST_PATHS: 'off' })]);
});
afterAll(async () => {
  await Promise.all([fast.close(), plain.close()]);
  await sandbox.close();
});

async function send({ url }, params, { method = 'POST', accept = 'application/json' } = {}) {
  const entries = Object.entries(params).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  const { statusCode, headers, body } = await request(
    `${url}/graphql${method === 'GET' ? `?${new URLSearchParams(entries)}` : ''}`,
    {
      method,
      headers: { 'content-type': 'application/json', accept },
      body: method === 'GET' ? undefined : JSON.stringify(params),
    },
  );
  return { statusCode, type: headers['content-type'], caching: headers['cache-control'], text: await body.text() };
}

/** Byte for byte, and three times, since an answer is kept the second time and served from the cache the third. */
async function expectSame(params, options?) {
  // A first answer can differ from later ones on any gateway: in the order of its errors, say.
  await Promise.all([send(plain, { ...params, extensions: {} }, options), send(fast, params, options)]);
  const expected = await send(plain, params, options);
  for (let i = 0; i < 2; i++) expect(await send(fast, params, options)).toEqual(expected);
  return expected;
}

describe('with the fast paths on and off', () => {
  const examples = readdirSync('schema/operations', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.graphql'))
    .map((name) => [name, readFileSync(`schema/operations/${name}`, 'utf8')]);
  const isSubscription = ([, text]) => /^subscription/m.test(text);

  it.each(examples.filter((example) => !isSubscription(example)))('%s gives the same answer', async (_, query) => {
    expect((await expectSame({ query })).text).not.toContain('"errors"');
  });

  it('random queries give the same answers', async () => {
    const texts: string[] = [];
    for (const [i, requests] of fc.sample(randomRequests, { seed: 6, numRuns: 120 }).entries()) {
      for (const params of requests)
        texts.push((await expectSame(params, { method: i % 3 === 0 ? 'GET' : 'POST' })).text);
    }
    const count = (pattern: RegExp) => texts.filter((text) => pattern.test(text)).length;
    expect(Math.min(count(/cursor":"/), count(/"errors"/), count(/^{"data":(?!.*"errors")/))).toBeGreaterThan(40);
    const metrics = await (await fetch(`${fast.url}/metrics`)).text();
    expect(Number(/cache="responses",result="hit"} (\d+)/.exec(metrics)[1])).toBeGreaterThan(20);
  });

  it.each([
    '*/*',
    'application/json, text/plain, */*',
    'application/graphql-response+json',
    'application/graphql-response+json, application/json',
    'application/graphql-response+json,application/json;q=0.9',
    'application/graphql-response+json, application/graphql+json, application/json, text/event-stream, multipart/mixed',
    'text/event-stream',
    'multipart/mixed',
    'image/png',
  ])('Accept: %s gets the same media type and status, for good and bad requests', async (accept) => {
    const query = '{ candles(market: "binance:BTC/USDT", interval: DAY_1, last: 2) { nodes { close } } }';
    const odd = [
      { variables: [] },
      { variables: 'x' },
      { operationName: 1 },
      { extensions: 1 },
      { other: 1 },
      { query: 1 },
      { query: '' },
    ];
    for (const params of [{ query }, { query: '{' }, {}, ...odd.map((change) => ({ query, ...change }))]) {
      for (const method of ['GET', 'POST']) await expectSame(params, { accept, method });
    }
  });

  it('example and random subscriptions give the same messages, whoever else shares their events', async () => {
    const random = fc
      .sample(fc.tuple(candleSelection, variables, variables), { seed: 6, numRuns: 30 })
      .flatMap(([selection, ...values]) => {
        const body = `candleUpdates(market: $market, interval: MINUTE_1) { kind candle ${selection} }`;
        return values.map((entry) => [withFragment(operation('subscription', body)), entry]);
      });
    const requests = [...examples.filter(isSubscription).map(([, text]) => [text]), ...random];
    // A second server on the first gateway's feeds, so that both are given the very same events.
    const { services } = fast;
    const settings = createSettings({ PORT: '0', FAST_PATHS: 'off', API_KEYS_FILE: temporaryKeys().path });
    const server = await createServer({
      services: { ...services, runtime: { ...services.runtime, settings } },
      schema,
      metrics: createMetrics(),
    });
    const second = connect((await server.listen()).url);
    onTestFinished(() => second.close().then(server.close));

    const [shared, alone] = [fast, second].map((gateway) => requests.map((args) => gateway.subscribe(...args)));
    const running = () =>
      [services.stream, services.onchain, services.markets.tickers].reduce(
        (sum, part) => sum + part.stats().subscribers,
        0,
      );
    await expect.poll(running).toBe(2 * requests.length);

    const everything = (subscriptions) => subscriptions.map(({ messages, errors }) => ({ messages, errors }));
    for (const stepMs of [5000, 5000, 60_000]) {
      await expect.poll(() => isDeepStrictEqual(everything(shared), everything(alone))).toBe(true);
      const before = alone.at(-1).messages.length;
      clock.jump(stepMs);
      await expect.poll(() => alone.at(-1).messages.length).toBeGreaterThan(before);
    }
    await expect.poll(() => shared.filter(({ messages }) => messages.length === 0)).toEqual([]);
    await expect.poll(() => everything(shared)).toEqual(everything(alone));
    expect(shared.at(-1).messages.length).toBeGreaterThan(3);
  });
});
