import { expect, it } from 'vitest';
import { openScene, V3_POOL, WETH } from '../../onchain/scene.ts';
import { testCall } from '../../support/runtime.ts';

const POOL = `{ pool(chain: 1, address: "${V3_POOL}") { tvlUsd } }`;
const candles = (interval) =>
  `{ candles(market: "pool:eth:${V3_POOL}", interval: ${interval}, last: 3) { nodes { close } warnings { code } } }`;

async function start(key: string, plan: string) {
  const first = await openScene(['GECKOTERMINAL'], { readings: { key } });
  const env = { GECKOTERMINAL_API_KEY: first.vendor('GECKOTERMINAL').apiKey, GECKOTERMINAL_PLAN: plan };
  const scene = await openScene(['GECKOTERMINAL'], { sandbox: first.sandbox, clock: first.clock, env });
  const health = async () =>
    (await scene.data('{ sources { source health } }')).sources.find(({ source }) => source === 'GECKOTERMINAL').health;
  return { ...scene, health };
}

it.each([
  ['spent', 'demo', 'credits'],
  ['basic', 'demo', 'GECKOTERMINAL_PLAN=paid'],
  ['demo', 'paid', 'GECKOTERMINAL_PLAN=demo'],
])('a %s key on the %s plan is refused with the remedy, and not retried', async (key, plan, hint) => {
  const { error, callCount, health } = await start(key, plan);
  expect(await error(POOL)).toMatchObject({
    code: 'UPSTREAM_DENIED',
    retryable: false,
    message: expect.stringContaining(hint),
  });
  expect(callCount()).toBe(1);
  expect(await health()).toBe('DOWN');
});

it('a route or an interval outside the plan costs only itself', async () => {
  const { data, error, health, services } = await start('basic', 'paid');
  const denied = { code: 'UPSTREAM_DENIED', message: expect.stringContaining('plan') };
  await data(POOL);
  expect(await error(`{ token(chain: 1, address: "${WETH}") { topHolders { __typename } } }`)).toMatchObject(denied);
  expect(await health()).toBe('UP');
  expect(await error(candles('SECOND_1'))).toMatchObject(denied);
  expect(await health()).not.toBe('DOWN');
  expect((await data(candles('HOUR_1'))).candles.nodes).toHaveLength(3);

  const verdicts = [];
  for (const probe of services.sources.get('GECKOTERMINAL').adapter.probes)
    verdicts.push((await probe.run(testCall())).verdict);
  expect(verdicts).toEqual([...Array(8).fill('pass'), 'note']);
});

it('a pool whose row cannot be read is an error, and not an unknown pool', async () => {
  const { query, vendor, v4Pools } = await openScene(['GECKOTERMINAL']);
  vendor('GECKOTERMINAL').override((_, proceed) => {
    const reply = proceed();
    for (const row of Object(reply.body).data) if (row.attributes.address === V3_POOL) row.id = null;
    return reply;
  });
  const { data, errors } = await query(`{ odd: pool(chain: 1, address: "${V3_POOL}") { tvlUsd }
    sound: pool(chain: 1, address: "${v4Pools[0].address}") { tvlUsd } }`);
  expect(data).toEqual({ odd: null, sound: { tvlUsd: expect.any(String) } });
  expect(errors).toMatchObject([{ path: ['odd'], extensions: { code: 'UPSTREAM_BAD_RESPONSE' } }]);
});
