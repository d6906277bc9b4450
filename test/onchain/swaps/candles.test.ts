import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../../src/domain/grid.ts';
import { take } from '../../support/sandbox.ts';
import { expectNear, NOBODY, openScene, V3_POOL, V4_POOL, WETH } from '../scene.ts';
import { amountRatio, candlesOfSwaps } from '../swap-truth.ts';

const HOUR_MS = 3_600_000;
const VALUES = 'openTime open high low close volume quoteVolume trades';
const candles = (args, address = V4_POOL, fields = VALUES) =>
  `{ pool(chain: 1, address: "${address}") { candles(${args}) { nodes { ${fields} } warnings { code } } } }`;
const shown = (rows) =>
  rows.map(({ openTimeMs, ...row }) => ({ openTime: new Date(openTimeMs).toISOString(), ...row }));
const codes = ({ warnings }) => warnings.map(({ code }) => code).sort();

async function openSwaps(sources = ['LP_INTELLIGENCE'], options = {}) {
  const scene = await openScene(sources, options);
  const nowMs = scene.clock.now();
  return {
    ...scene,
    hourMs: Math.floor(nowMs / HOUR_MS) * HOUR_MS,
    swapCalls: () => scene.paths(sources[0]).filter((path) => /\/(swaps|trades)$/.test(path)).length,
    read: async (args, address?, fields?) => (await scene.data(candles(args, address, fields))).pool.candles,
    truth: (interval, fromMs, toMs, priceOf?) =>
      shown(candlesOfSwaps(scene.world, scene.poolAt(V4_POOL), GRIDS[interval], { fromMs, toMs }, priceOf)),
  };
}

describe('candles built from swaps', () => {
  it.each([
    ['LP_INTELLIGENCE', { swapPrice: 'absent', swapShape: 'bare' }],
    ['GECKOTERMINAL', {}],
  ])('take the ratio of the amounts, in block order, where %s has no pool price', async (source, readings) => {
    const { read, truth, hourMs, world, poolAt } = await openSwaps([source], { readings });
    world.addSwaps(poolAt(V4_POOL), 40);
    const range = `interval: MINUTE_5, from: ${hourMs - HOUR_MS}`;
    expect((await read(`${range}, series: SWAPS`)).nodes).toEqual(
      truth('MINUTE_5', hourMs - HOUR_MS, Infinity, amountRatio),
    );

    const inverse = truth('MINUTE_5', hourMs - HOUR_MS, Infinity, ({ amount0, amount1 }) =>
      amountRatio({ amount0: amount1, amount1: amount0 }),
    );
    expect((await read(`${range}, series: SWAPS_INVERSE`)).nodes).toEqual(
      inverse.map((row) => ({ ...row, volume: row.quoteVolume, quoteVolume: row.volume })),
    );
  });

  it('leave out the period in which the walk back stops, and warn', async () => {
    const { read, truth, hourMs, world, poolAt, swapCalls } = await openSwaps(undefined, {
      env: { SWAP_CANDLES_DEPTH: '1000' },
    });
    const oldestMs = take(world.poolSwaps(poolAt(V4_POOL)), 1000).at(-1).timeMs;
    const page = await read('interval: HOUR_1, last: 24, series: SWAPS');
    expect(page.nodes).toEqual(truth('HOUR_1', oldestMs + 1, hourMs + HOUR_MS));
    expect(codes(page)).toEqual(['HISTORY_CUT', 'SCAN_LIMIT']);
    expect(swapCalls()).toBe(2);
  });

  it("leave out the period in which a vendor's short list ends", async () => {
    const { read, truth, world, poolAt } = await openSwaps(['GECKOTERMINAL']);
    const oldestMs = take(world.poolSwaps(poolAt(V4_POOL)), 300).at(-1).timeMs;
    const page = await read('interval: MINUTE_15, last: 24, series: SWAPS');
    expect(page.nodes).toEqual(truth('MINUTE_15', oldestMs + 1, Infinity, amountRatio));
    expect(codes(page)).toEqual(['HISTORY_CUT']);
  });

  it("do not close a period that the indexer's watermark lies in", async () => {
    const { read, hourMs } = await openSwaps(undefined, { readings: { indexerLagBlocks: '450' } });
    const page = await read(`interval: HOUR_1, from: ${hourMs - 3 * HOUR_MS}, series: SWAPS`, V4_POOL, 'closed');
    expect(page.nodes).toEqual([{ closed: true }, { closed: false }]);
    expect(codes(page)).toEqual(['NOT_INDEXED']);
  });

  it('read each swap once, whatever the interval and direction, and then only the newest page', async () => {
    const { read, truth, hourMs, clock, swapCalls } = await openSwaps();
    const fromMs = hourMs - 7 * HOUR_MS;
    await read(`interval: HOUR_1, from: ${fromMs}, series: SWAPS`);
    expect(swapCalls()).toBe(3);
    clock.jump(300_000);
    await read(`interval: MINUTE_5, from: ${fromMs}, to: ${hourMs - HOUR_MS}, series: SWAPS_INVERSE`);
    expect(swapCalls()).toBe(3);
    expect((await read(`interval: MINUTE_30, from: ${fromMs}, series: SWAPS`)).nodes).toEqual(
      truth('MINUTE_30', fromMs, Infinity),
    );
    expect(swapCalls()).toBe(4);
  });

  it("scroll further back after the vendor's cursor has expired", async () => {
    const { read, truth, hourMs, clock } = await openSwaps();
    await read('interval: HOUR_1, last: 1, series: SWAPS');
    clock.jump(HOUR_MS);
    const [fromMs, toMs] = [hourMs - 5 * HOUR_MS, hourMs - HOUR_MS];
    expect((await read(`interval: HOUR_1, from: ${fromMs}, to: ${toMs}, series: SWAPS`)).nodes).toEqual(
      truth('HOUR_1', fromMs, toMs),
    );
  });

  it('keep no more swaps in memory than the setting allows', async () => {
    const env = { SWAP_CANDLES_DEPTH: '500', SWAP_CACHE_SIZE: '1200' };
    const { read, v4Pools, services } = await openSwaps(undefined, { env });
    for (const { address } of v4Pools.slice(-4)) await read('interval: MINUTE_1, last: 1, series: SWAPS', address);
    expect(services.onchain.stats().cachedSwaps).toBe(1000);
  });

  it('do not exist for an unknown pool, or for one whose decimals are unknown', async () => {
    const { error, v4Pools } = await openSwaps(['LP_INTELLIGENCE', 'GECKOTERMINAL']);
    const market = (address) =>
      `{ candles(market: "swaps:ethereum:${address}", interval: HOUR_1) { nodes { close } } }`;
    expect(await error(market(NOBODY))).toMatchObject({ code: 'UNKNOWN_MARKET' });
    const { address } = v4Pools.find(({ base }) => base.decimals === null);
    expect(await error(market(address))).toMatchObject({
      code: 'UNKNOWN_MARKET',
      message: expect.stringContaining('decimals'),
    });
  });
});

it("gives the dollar price of a pool's base and quote token, and of a token from its deepest pool", async () => {
  const { data, world, poolAt } = await openScene(['GECKOTERMINAL']);
  const latest = (series = '') => `candles(interval: HOUR_1, last: 1 ${series}) { nodes { close } }`;
  const { pool, token, market } = await data(`{
    pool(chain: 1, address: "${V3_POOL}") { base: ${latest()} quote: ${latest('series: QUOTE_USD')} marketSymbol(series: SWAPS) }
    token(chain: 1, address: "${WETH}") { ${latest()} }
    market(symbol: "pool:ethereum:${V3_POOL}:quote") { base quote }
  }`);
  const [ether, dollar] = [poolAt(V3_POOL).base, poolAt(V3_POOL).quote].map((side) =>
    Number(world.price(world.usdSeries(side))),
  );
  expectNear(pool.base.nodes[0].close, ether);
  expectNear(pool.quote.nodes[0].close, dollar);
  expectNear(token.candles.nodes[0].close, ether);
  expect(pool.marketSymbol).toBe(`swaps:ethereum:${V3_POOL}`);
  expect(market).toEqual({ base: 'USDC', quote: 'USD' });
});
