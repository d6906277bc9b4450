import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SOURCE_NAMES } from '../../../src/domain/source-name.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { startTestSandbox } from '../../support/sandbox.ts';

const POOL = '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640';
const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
/** It holds for ten minutes, so an answer is kept too long if the part beside it fails to say how long it holds. */
const SETTLED =
  'settled: candles(market: "binance:BTC/USDT", interval: DAY_1, from: "2026-01-01", first: 1) { nodes { close } }';

const examples = readdirSync('schema/operations', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.graphql'))
  .map((name) => readFileSync(`schema/operations/${name}`, 'utf8'))
  .filter((text) => /^query/m.test(text) && !/^fragment/m.test(text));
const others = [
  ...[
    'binance:ETH/USDT',
    'kwery:hyperliquid:BTC',
    'moxie:USDT/NGN',
    `pool:ethereum:${POOL}`,
    `token:ethereum:${WETH}`,
    `swaps:ethereum:${POOL}`,
  ].flatMap((market) => [
    `{ market(symbol: "${market}") { lastPrice } }`,
    `{ tickers(markets: ["${market}"]) { lastPrice open24h volume24h time } }`,
    `{ candles(market: "${market}", interval: MINUTE_5, last: 2) { nodes { openTime close closed } } }`,
  ]),
  `{ pool(chain: 1, address: "${POOL}") { tick price depth(around: 1) { liquidity } } }`,
  `{ pool(chain: 1, address: "${POOL}") { swaps(first: 2) { nodes { id valueUsd } } } }`,
  `{ token(chain: 1, address: "${WETH}") { priceUsd provenance { fetchedAt } } }`,
  '{ sources { quotas { remaining } } }',
];
const queries = [...examples, ...others].map((text) => text.replace(/}\s*$/, `${SETTLED} }`));

it('as time moves, a kept answer is what running the query again gives', async () => {
  const clock = frozenClock('2026-03-10T12:03:30Z');
  const sandbox = await startTestSandbox({ clock, readings: { limits: 'off' } });
  const env = Object.fromEntries(SOURCE_NAMES.map((name) => [`${name}_REQUESTS_PER_MINUTE`, '100000']));
  const { query, url } = await startTestGateway({ sandbox, clock, env });
  const hits = async () =>
    Number(/cache="responses",result="hit"} (\d+)/.exec(await (await fetch(`${url}/metrics`)).text())[1]);
  let comments = 0;
  // The same gateway, so the same caches below; a new comment makes the request new to the response cache.
  const uncached = (text) => query(`${text} # ${++comments}`);

  const stepsMs = fc.sample(fc.constantFrom(300, 1100, 2500, 6000, 13_000), { seed: 14, numRuns: 5 });
  const kept = new Set();
  for (const text of queries) for (let i = 0; i < 3; i++) await query(text);
  for (const stepMs of [...stepsMs, 31_000, 95_000]) {
    clock.jump(stepMs);
    for (const text of queries) {
      const before = await hits();
      const answer = await query(text);
      expect([text, answer.errors]).toEqual([text, undefined]);
      if ((await hits()) === before) {
        await query(text);
        continue;
      }
      kept.add(text);
      expect([text, answer]).toEqual([text, await uncached(text)]);
    }
  }
  expect(kept.size).toBeGreaterThan(queries.length / 2);
}, 180_000);
