import { describe, expect, it } from 'vitest';
import type { WorldSwap } from '../../../src/sandbox/world/world.ts';
import { testCall } from '../../support/runtime.ts';
import { take } from '../../support/sandbox.ts';
import { OLDER_HOST, OWNER, startLp, UNKNOWN_POOL } from './setup.ts';

const FIELDS = `transactionHash logIndex blockNumber timestamp initiator sender pool { address }
  tokenIn { address } tokenOut { address } amountIn amountOut amountInRaw amountOutRaw`;

const swapsOf = (pool: string, fields = FIELDS) =>
  `{ pool(chain: 1, address: "${pool}") { swaps(first: 12) { nodes { ${fields} } warnings { code } } } }`;

function expected(swap: WorldSwap) {
  const sides = [
    { address: swap.pool.token0.address, amount: swap.amount0, raw: `${swap.amount0Raw}` },
    { address: swap.pool.token1.address, amount: swap.amount1, raw: `${swap.amount1Raw}` },
  ];
  const [paid, received] = swap.zeroForOne ? sides : sides.toReversed();
  return {
    transactionHash: swap.transactionHash,
    logIndex: swap.logIndex,
    blockNumber: `${swap.blockNumber}`,
    timestamp: new Date(swap.timeMs).toISOString(),
    initiator: swap.initiator,
    sender: swap.sender,
    pool: { address: swap.pool.address },
    tokenIn: { address: paid?.address },
    tokenOut: { address: received?.address },
    amountIn: paid?.amount,
    amountOut: received?.amount,
    amountInRaw: paid?.raw,
    amountOutRaw: received?.raw,
  };
}

describe('LP Intelligence swaps', () => {
  it.each([
    {},
    OLDER_HOST,
    { readings: { swapShape: 'nested' } },
    { readings: { swapShape: 'bare', swapPrice: 'absent' } },
    { readings: { swapShape: 'columns' } },
    { readings: { swapSigns: 'v3' }, env: { LP_INTELLIGENCE_SWAP_SIGNS: 'v3' } },
  ])('gives the true swaps of a pool and of an account under %j', async (options) => {
    const { data, world, ethUsdc } = await startLp(options);
    const { pool } = await data(swapsOf(ethUsdc.address));
    expect(pool.swaps).toEqual({ nodes: take(world.poolSwaps(ethUsdc), 12).map(expected), warnings: [] });
    const { account } = await data(
      `{ account(chain: 1, address: "${OWNER}") { swaps(first: 3) { nodes { ${FIELDS} } } } }`,
    );
    expect(account.swaps.nodes).toEqual(take(world.accountSwaps(OWNER), 3).map(expected));
  });

  it.each([
    ['-1000000000000000000', '2000000000', { tokenIn: { symbol: 'ETH' }, amountIn: '1', amountOut: '2000' }],
    ['1000000000000000000', '-2000000000', { tokenIn: { symbol: 'USDC' }, amountIn: '2000', amountOut: '1' }],
    ['-7', '0', { tokenIn: { symbol: 'ETH' }, amountIn: '0.000000000000000007', amountOut: '0' }],
    ['7', '0', { tokenIn: null, amountIn: null, amountOut: null }],
    ['-7', '-7', { tokenIn: null, amountIn: null, amountOut: null }],
    ['0', '0', { tokenIn: null, amountInRaw: '0' }],
  ])('reads the amounts %s and %s from the trader’s side', async (raw0, raw1, swap) => {
    const { data, tamper, ethUsdc } = await startLp();
    tamper(
      '/swaps',
      ({ items: [{ token0, token1 }] }) => Object.assign(token0, { raw: raw0 }) && Object.assign(token1, { raw: raw1 }),
    );
    const { pool } = await data(swapsOf(ethUsdc.address, 'tokenIn { symbol } amountIn amountOut amountInRaw'));
    expect(pool.swaps.nodes[0]).toMatchObject(swap);
  });

  it('never guesses a direction from unsigned amounts', async () => {
    const { data, ethUsdc } = await startLp({ readings: { swapSigns: 'unsigned' } });
    const { pool } = await data(swapsOf(ethUsdc.address, 'tokenIn { id } tokenOut { id } amountIn amountOutRaw'));
    const unknown = { tokenIn: null, tokenOut: null, amountIn: null, amountOutRaw: null };
    expect(pool.swaps).toEqual({ nodes: Array(12).fill(unknown), warnings: [{ code: 'INEXACT' }] });
  });

  it('gives the price after a swap only where the vendor does', async () => {
    const readings: Record<string, string> = {};
    const { data, world, ethUsdc, clock } = await startLp({ readings });
    const latest = async () =>
      (await data(swapsOf(ethUsdc.address, 'tickAfter sqrtPriceX96After'))).pool.swaps.nodes[0];
    const [swap] = world.poolSwaps(ethUsdc);
    expect(await latest()).toEqual({ tickAfter: swap?.tick, sqrtPriceX96After: `${swap?.sqrtPriceX96}` });
    readings.swapPrice = 'absent';
    clock.jump(60_000);
    expect(await latest()).toEqual({ tickAfter: null, sqrtPriceX96After: null });
  });

  it('fails on a shape that fits no reading, and names the field', async () => {
    const { error, ethUsdc } = await startLp({ readings: { swapShape: 'unknown' } });
    expect(await error(swapsOf(ethUsdc.address))).toMatchObject({
      code: 'UPSTREAM_BAD_RESPONSE',
      message: expect.stringContaining('token0.raw'),
    });
  });

  it('does not take round whole-token amounts for raw units', async () => {
    const { error, tamper, ethUsdc } = await startLp({ readings: { swapShape: 'columns' } });
    tamper('/swaps', ({ items }) => {
      Object.assign(items[0], { amount0: '-1', amount1: '2000' });
      for (const item of items.slice(1)) Object.assign(item, { amount0: '-1.5', amount1: '3000' });
    });
    expect((await error(swapsOf(ethUsdc.address))).code).toBe('UPSTREAM_BAD_RESPONSE');
  });

  it('loses only the row whose amount is odd', async () => {
    const { data, tamper, world, ethUsdc } = await startLp({ readings: { swapShape: 'columns' } });
    tamper('/swaps', ({ items }) => Object.assign(items[0], { amount0: '-1.5' }));
    expect((await data(swapsOf(ethUsdc.address))).pool.swaps).toEqual({
      nodes: take(world.poolSwaps(ethUsdc), 13).slice(1).map(expected),
      warnings: [{ code: 'ROWS_DROPPED' }],
    });
  });

  it.each(['empty', '404'])('has no swaps for an unknown pool when the vendor answers %s', async (unknownPool) => {
    const { services, ethUsdc, lp } = await startLp({ readings: { unknownPool } });
    const swaps = services.sources.get('LP_INTELLIGENCE')?.adapter.poolSwaps;
    const page = await swaps?.page({ chain: ethUsdc.chain, address: UNKNOWN_POOL }, null, 10, testCall());
    expect(page?.value).toEqual({ rows: [], next: null });
    expect(lp.requests[0]?.query.get('include_raw')).toBe('true');
  });

  it('does not pass a wrong route off as a pool without swaps', async () => {
    const { services, ethUsdc } = await startLp({ readings: OLDER_HOST.readings });
    const swaps = services.sources.get('LP_INTELLIGENCE')?.adapter.poolSwaps;
    await expect(swaps?.page(ethUsdc, null, 10, testCall())).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });

  it('reports each route’s own watermark', async () => {
    const { data, world, clock, ethUsdc } = await startLp({ readings: { indexerLagBlocks: '300' } });
    const mark = '(first: 1) { provenance { indexedToBlock } }';
    const { pools, account } = await data(
      `{ pools${mark} account(chain: 1, address: "${OWNER}") { swaps${mark} positions${mark} } }`,
    );
    const head = world.blockAt(ethUsdc.chain, clock.now());
    const lags = [account.swaps, account.positions, pools].map(
      ({ provenance }) => head - Number(provenance[0].indexedToBlock),
    );
    expect(lags).toEqual([300, 320, 350]);
  });
});
