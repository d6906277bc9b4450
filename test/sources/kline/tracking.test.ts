import { expect, it } from 'vitest';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { testCall } from '../../support/runtime.ts';
import { at, WETH_USDC } from '../geckoterminal/replay.ts';

const REGISTER = `mutation ($chain: ChainRef! = 1, $address: String! = "${WETH_USDC}", $side: PoolSide = QUOTE, $label: String) {
  registerPool(chain: $chain, address: $address, side: $side, label: $label) { trackingId network side label active pool { feeRate } }
}`;
const LIST =
  'query ($after: String) { trackedPools(first: 60, after: $after) { nodes { trackingId } pageInfo { hasNextPage endCursor } } }';
const ACTIVATE = 'mutation ($id: Int! = 1) { activatePool(trackingId: $id) { active } }';
const DEACTIVATE = 'mutation ($id: Int! = 1) { deactivatePool(trackingId: $id) { active } }';
const FIND = 'query ($id: Int! = 1) { trackedPool(trackingId: $id) { active } }';
const ENSURE = 'mutation { ensureIngester }';
const STATUS =
  '{ candleCollector { health { healthy } ingester { connected poolCount } hub { clientCount feeds { key clientCount } } } }';

async function start(options = {}) {
  const gateway = await startTestGateway({ sources: ['KLINE'], clock: frozenClock(), ...options });
  return { ...gateway, vendor: gateway.vendor('KLINE') };
}

it('registers, activates and deactivates a pool, and each read sees the change at once', async () => {
  const { data } = await start();
  const { registerPool } = await data(REGISTER, { label: 'Dollars' });
  expect(registerPool).toMatchObject({
    network: 'eth',
    side: 'QUOTE',
    label: 'Dollars',
    active: false,
    pool: { feeRate: '0.0005' },
  });
  const id = { id: registerPool.trackingId };
  expect(await data(FIND, id)).toEqual({ trackedPool: { active: false } });
  expect(await data(ACTIVATE, id)).toEqual({ activatePool: { active: true } });
  expect(await data(FIND, id)).toEqual({ trackedPool: { active: true } });
  const { candles } = await data(
    `{ candles(market: "pool:eth:${WETH_USDC}:quote", interval: MINUTE_1, from: "2026-03-10T11:00Z") { nodes { openTime } } }`,
  );
  expect(candles.nodes).toEqual([{ openTime: '2026-03-10T12:00:00.000Z' }]);
  expect(await data(DEACTIVATE, id)).toEqual({ deactivatePool: { active: false } });
});

it.each([{}, { poolList: 'array' }, { poolList: 'nested', order: 'descending' }])(
  'pages through tracked pools under %o',
  async (readings) => {
    const { data, services } = await start({ readings });
    const [{ capability }] = services.sources.offering('tracking');
    let count = 0;
    while (count < 105) {
      const pool = at('eth', `0x${String(count).padStart(40, '0')}`);
      count = (await capability.register({ pool, side: 'base' }, testCall())).trackingId;
    }
    const first = (await data(LIST)).trackedPools;
    const second = (await data(LIST, { after: first.pageInfo.endCursor })).trackedPools;
    expect(second.pageInfo.hasNextPage).toBe(false);
    const ids = [...first.nodes, ...second.nodes].map(({ trackingId }) => trackingId);
    expect(ids.sort((a, b) => a - b)).toEqual(Array.from({ length: 105 }, (_, i) => i + 1));
  },
);

it("shows the collector's state, with the gateway among the hub's clients", async () => {
  const { data, subscribe, vendor, world } = await start();
  subscribe(`subscription { candleUpdates(market: "pool:eth:${WETH_USDC}", interval: MINUTE_1) { kind } }`);
  await expect.poll(() => vendor.topics()).toHaveLength(1);
  expect((await data(STATUS)).candleCollector).toEqual({
    health: { healthy: true },
    ingester: {
      connected: true,
      poolCount: world.pools.filter(({ major, chain }) => major && chain.spellings.geckoNetwork).length,
    },
    hub: { clientCount: 1, feeds: [{ key: `evm:1:${WETH_USDC}:base`, clientCount: 1 }] },
  });
  expect(await data(ENSURE)).toEqual({ ensureIngester: true });
});

it.each([
  ['a side that is already registered', REGISTER, { side: 'BASE' }],
  ['a malformed address', REGISTER, { address: '0x12' }],
  ['a label of two lines', REGISTER, { label: 'a\nb' }],
  ['a label that is too long', REGISTER, { label: 'a'.repeat(101) }],
  ['a chain that CoinGecko lacks', REGISTER, { chain: 138 }],
  ['a chain without a configured id', REGISTER, { chain: 'sui', address: '0x2' }],
  ['an unknown number', ACTIVATE, { id: 999 }],
  ['a negative number', FIND, { id: -1 }],
])('refuses %s', async (_, operation, variables) => {
  expect(await (await start()).error(operation, variables)).toMatchObject({ code: 'BAD_USER_INPUT' });
});

it('has null for a number that nobody registered', async () => {
  expect(await (await start()).data(FIND, { id: 999 })).toEqual({ trackedPool: null });
});

it('refuses every operator field to a caller without the admin scope, before any call', async () => {
  const { error, vendor } = await start({ simulated: false });
  for (const operation of [REGISTER, LIST, ACTIVATE, DEACTIVATE, FIND, ENSURE, STATUS]) {
    expect(await error(operation)).toMatchObject({ code: 'FORBIDDEN' });
  }
  expect(vendor.requests).toEqual([]);
});

it('says so when the deployment hides the operator routes', async () => {
  expect(await (await start({ readings: { admin: 'hidden' } })).error(FIND)).toMatchObject({ code: 'UPSTREAM_DENIED' });
});

it('retries an activation but never a registration', async () => {
  const { data, error, vendor } = await start();
  vendor.fail('server-error', { times: 1 });
  expect(await error(REGISTER)).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
  expect(vendor.requests).toHaveLength(1);
  vendor.fail('server-error', { times: 1 });
  expect(await data(ACTIVATE)).toEqual({ activatePool: { active: true } });
  expect(vendor.requests).toHaveLength(3);
});

it('gives an error, and no earlier answer, while the vendor is down', async () => {
  const { data, error, vendor } = await start();
  await data(FIND);
  vendor.fail('server-error');
  expect(await error(FIND)).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
});

it('does not take a web page for a started ingester', async () => {
  const { error, vendor } = await start();
  vendor.fail('html');
  expect(await error(ENSURE)).toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
});
