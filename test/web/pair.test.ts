import { expect, it } from 'vitest';
import { flipped, orient, pairOf, poolOf } from '../../src/web/pair.ts';

const [usdc, weth] = [{ address: '0xa0' }, { address: '0xc0' }];

it.each([
  ['pool:ethereum:0x88', weth, 4000],
  ['pool:ethereum:0x88:quote', usdc, 0.00025],
  ['swaps:ethereum:0x88', usdc, 0.00025],
  ['swaps:ethereum:0x88:inverse', weth, 4000],
])('turns a pool whose base is token1 the way that %s is charted', (symbol, base, price) => {
  const pair = pairOf(symbol, { token0: usdc, token1: weth, baseToken: weth });
  expect([pair.base, orient('0.00025', pair)]).toEqual([base, price]);
  expect(pairOf(flipped(symbol), { token0: usdc, token1: weth, baseToken: weth }).quote).toBe(base);
  expect(poolOf(symbol)).toEqual({ chain: 'ethereum', address: '0x88' });
});
