import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '../../../src/domain/time.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { USDC, WETH_USDC } from '../geckoterminal/replay.ts';

const CANDLES = `query ($market: String! = "pool:eth:${WETH_USDC}:quote", $from: DateTime = "2026-03-10T09:00Z") {
  candles(market: $market, interval: HOUR_1, from: $from) { nodes { openTime } warnings { code message } }
}`;
const REGISTER = `mutation { registerPool(chain: 1, address: "${WETH_USDC}", side: QUOTE) { trackingId } }`;

async function start(readings = {}, env = {}) {
  const clock = frozenClock('2026-03-10T12:00:30Z');
  const gateway = await startTestGateway({ sources: ['KLINE'], clock, readings, env });
  async function page(variables = {}) {
    const { nodes, warnings } = (await gateway.data(CANDLES, variables)).candles;
    return {
      hours: nodes.map(({ openTime }) => new Date(openTime).getUTCHours()),
      codes: warnings.map(({ code }) => code),
    };
  }
  return { ...gateway, clock, page };
}

describe('a range that K-Line did not collect', () => {
  it('names the step that is missing, and each step shows at once', async () => {
    const { data, error, page, clock } = await start();
    expect(await error(CANDLES)).toMatchObject({
      code: 'UNKNOWN_MARKET',
      message: expect.stringContaining('registerPool'),
    });
    const { trackingId } = (await data(REGISTER)).registerPool;
    expect((await error(CANDLES)).message).toContain(`activatePool(trackingId: ${trackingId})`);
    await data(`mutation { activatePool(trackingId: ${trackingId}) { active } }`);
    expect(await page()).toEqual({ hours: [12], codes: ['HISTORY_CUT'] });

    clock.jump(HOUR_MS);
    await data(`mutation { deactivatePool(trackingId: ${trackingId}) { active } }`);
    clock.jump(3 * HOUR_MS);
    expect(await page({ from: '2026-03-10T12:00Z' })).toEqual({ hours: [12, 13], codes: ['NOT_INDEXED'] });
  });

  it('is told from the daily candles where the list of pools is hidden', async () => {
    const readings = {};
    const { data, page, clock } = await start(Object.assign(readings, { admin: 'hidden' }));
    expect(await page()).toEqual({ hours: [], codes: expect.arrayContaining(['NOT_INDEXED']) });

    readings.admin = 'shown';
    await data(`mutation { activatePool(trackingId: ${(await data(REGISTER)).registerPool.trackingId}) { active } }`);
    readings.admin = 'hidden';
    clock.jump(HOUR_MS);
    expect(await page({ from: '2026-03-09' })).toEqual({ hours: [12, 13], codes: ['HISTORY_CUT'] });
  });

  it('costs a collected pool no look at the list', async () => {
    const { page, vendor } = await start();
    expect(await page({ market: `pool:eth:${WETH_USDC}` })).toEqual({ hours: [9, 10, 11, 12], codes: [] });
    expect(vendor('KLINE').requests.map(({ path }) => path)).toEqual(['/kline/ohlcv']);
  });
});

describe('a Solana pool without KLINE_CHAIN_IDS', () => {
  const marketIn = (world) => ({
    market: `pool:solana:${world.pools.find(({ chain, major }) => major && chain.slug === 'solana').address}`,
  });

  it('is found under the id in the list of pools', async () => {
    const { page, world } = await start({}, { KLINE_CHAIN_IDS: '' });
    expect(await page(marketIn(world))).toEqual({ hours: [9, 10, 11, 12], codes: [] });
  });

  it('names the setting where that list is hidden', async () => {
    const { error, world } = await start({ admin: 'hidden' }, { KLINE_CHAIN_IDS: '' });
    expect((await error(CANDLES, marketIn(world))).message).toContain('KLINE_CHAIN_IDS');
  });
});

it.each(['not-found', 'internal-error'])('gives the holders of a token whose coin is %s', async (unlisted) => {
  const { data } = await start({ coins: 'unlisted', unlisted });
  expect(await data(`{ token(chain: 1, address: "${USDC}") { topHolders(first: 2) { nodes { rank } } } }`)).toEqual({
    token: { topHolders: { nodes: [{ rank: 1 }, { rank: 2 }] } },
  });
});

it('asks for a Move pool in the padding under which it was registered', async () => {
  const { page, vendor } = await start({}, { KLINE_CHAIN_IDS: 'sui:784' });
  const short = `0x${'a'.repeat(63)}`;
  const registered = {
    id: 1,
    chain_id: 784,
    network_id: 'sui-network',
    pool_address: short,
    token: 'base',
    is_active: true,
  };
  const row = { open_time: Date.UTC(2026, 2, 10, 9) / 1000, open: 1, high: 1, low: 1, close: 1, volume: 1 };
  vendor('KLINE').override(({ path, query }) => ({
    body: { code: 0, data: path === '/admin/pools' ? [registered] : query.get('pool_address') === short ? [row] : [] },
  }));
  expect((await page({ market: `pool:sui:${short}` })).hours).toEqual([9]);
});
