import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWithChain } from '../support/requirements.ts';
import { DEPLOYER } from './anvil.ts';
import { artifact } from './artifacts.ts';
import { gatewayAt } from './gateway.ts';
import { DAI, ETH, startUniswap, TRADER, type Uniswap, USDC, WETH } from './uniswap.ts';

const at = (byte: string) => `0x${byte.repeat(20)}`;
const whole = (raw: bigint, decimals: number) => Number(raw) / 10 ** decimals;
const POOL = 'protocol { slug } token0 { symbol } token1 { symbol } feeRate tickSpacing tick sqrtPriceX96 price';

/** Code that answers every call with these 32 bytes: PUSH32, PUSH0, MSTORE, PUSH1 32, PUSH0, RETURN. */
const alwaysReturns = (digits: string) => `0x7f${digits.padEnd(64, '0')}5f5260205ff3`;
/** INVALID, which takes all the gas that the call was given. */
const BURNS_GAS = '0xfe';
const REVERTS = '0x5f5ffd';

describeWithChain("pools and tokens in Uniswap's own contracts", () => {
  let chain: Uniswap;
  const pools = {};
  const positions = { v3: [], v4: [] };
  const pool = async (address: string, fields: string) =>
    (await (await gatewayAt(chain.url)).data(`{ pool(chain: 1, address: "${address}") { ${fields} } }`)).pool;

  beforeAll(async () => {
    chain = await startUniswap();
    pools.v2 = await chain.v2Pool(USDC, WETH, 6_000_000n * 10n ** 6n, 2000n * 10n ** 18n);
    pools.v3 = await chain.v3Pool(DAI, WETH, 500, -5);
    pools.v4 = await chain.v4Pool(ETH, DAI, 3000, 10, -5);
    pools.withoutNft = await chain.v4Pool(USDC, WETH, 100, 1, 196_200);
    const ranges = [
      [-887_270, 887_270],
      [-2570, -2560],
      [-100, 0],
      [-10, 30],
      [0, 2560],
      [400_000, 400_010],
    ];
    for (const [index, range] of ranges.entries()) {
      positions.v3.push(await pools.v3.mint(TRADER, ...range, [10n ** 18n, 10n ** 18n]));
      positions.v4.push(await pools.v4.mint(TRADER, ...range, BigInt(index + 1) * 10n ** 18n));
    }
  });
  afterAll(() => chain?.close());

  it('have the tokens, fee, price and balances of a v2 pair and a v3 pool', async () => {
    const balances = 'balance0 { amount } balance1 { amount }';
    const pair = await pool(pools.v2.address, `${POOL} ${balances} depth { liquidity }`);
    expect(pair).toMatchObject({
      protocol: { slug: 'uniswap-v2' },
      token0: { symbol: 'USDC' },
      feeRate: '0.003',
      tick: null,
      depth: null,
    });
    expect([pair.balance0.amount, pair.balance1.amount]).toEqual(['6000000', '2000']);
    expect(1 / pair.price).toBeCloseTo(3000, 9);

    const v3 = await pool(pools.v3.address, `${POOL} ${balances}`);
    const [sqrtPriceX96] = await pools.v3.read('slot0');
    expect(v3).toMatchObject({
      protocol: { slug: 'uniswap-v3' },
      feeRate: '0.0005',
      tickSpacing: 10,
      tick: -5,
      sqrtPriceX96: `${sqrtPriceX96}`,
    });
    expect(Number(v3.price)).toBeCloseTo(1.0001 ** -5, 12);
    expect(Number(v3.balance1.amount)).toBeCloseTo(whole(await chain.balanceOf(WETH, pools.v3.address), 18), 12);
  });

  it('have the key of a v4 pool, also of one that never had an NFT', async () => {
    const protocol = { slug: 'uniswap-v4' };
    expect(await pool(pools.v4.address, POOL)).toMatchObject({
      protocol,
      token0: { symbol: 'ETH' },
      feeRate: '0.003',
      tick: -5,
    });
    const found = await pool(pools.withoutNft.address, POOL);
    expect(found).toMatchObject({
      protocol,
      token1: { symbol: 'WETH' },
      feeRate: '0.0001',
      tickSpacing: 1,
      tick: 196_200,
    });
    expect(found.price / (1.0001 ** 196_200 / 1e12)).toBeCloseTo(1, 9);
  });

  it.each(['v3', 'v4'])('have on %s the depth that the positions add up to', async (version) => {
    const sized = await Promise.all(
      positions[version].map(async (one) => ({ ...one, liquidity: await one.liquidity() })),
    );
    const ticks = [...new Set(sized.flatMap(({ tickLower, tickUpper }) => [tickLower, tickUpper]))].sort(
      (a, b) => a - b,
    );
    const all = ticks.slice(1).map((tickUpper, index) => {
      const spanning = sized.filter((one) => one.tickLower <= ticks[index] && one.tickUpper >= tickUpper);
      return {
        tickLower: ticks[index],
        tickUpper,
        liquidity: `${spanning.reduce((sum, one) => sum + one.liquidity, 0n)}`,
      };
    });
    const fields = '{ tickLower tickUpper liquidity }';
    const depths = await pool(
      pools[version].address,
      `all: depth ${fields} near: depth(around: 1) ${fields} own: depth(around: 0) ${fields}`,
    );
    const present = all.findIndex(({ tickLower }) => tickLower === -10);
    expect(depths).toEqual({ all, near: all.slice(present - 1, present + 2), own: [all[present]] });
  });

  it("are unknown where Uniswap's factories do not vouch for them", async () => {
    const fork = await chain.deploy(at('f2'), artifact('v2', 'UniswapV2Factory'), [DEPLOYER]);
    const forked = await chain.v2Pool(USDC, WETH, 10n ** 9n, 10n ** 18n, fork);
    // Its `factory()` is Uniswap's, since that is a part of the code.
    await chain.rpc('anvil_setCode', at('f3'), await chain.rpc('eth_getCode', pools.v3.address, 'latest'));
    await chain.rpc('anvil_setCode', at('f4'), alwaysReturns('f'.repeat(64)));
    await chain.mine();
    const addresses = [forked.address, at('f3'), at('f4'), at('99'), USDC, `${pools.v4.address.slice(0, -4)}0000`];
    const { data } = await gatewayAt(chain.url);
    const found = await data(
      `{ ${addresses.map((address, i) => `p${i}: pool(chain: 1, address: "${address}") { protocol { slug } }`).join(' ')} }`,
    );
    expect(Object.values(found)).toEqual(addresses.map(() => null));
  });

  it('are read however odd a token is, and no token spoils another', async () => {
    await chain.rpc('anvil_setCode', at('01'), BURNS_GAS);
    await chain.rpc('anvil_setCode', at('02'), BURNS_GAS);
    await chain.rpc('anvil_setCode', at('03'), REVERTS);
    await chain.rpc('anvil_setCode', at('04'), alwaysReturns(Buffer.from('MKR').toString('hex')));
    await chain.rpc('anvil_setCode', at('05'), alwaysReturns('ff41fe'));
    await (await chain.deployToken(at('06'), 'Long '.repeat(2000), '', 0)).send(TRADER, 'mint', [TRADER, 7n]);
    const addresses = [...['01', '02', '03', '04', '05', '06', '99'].map(at), USDC, ETH];
    const { data } = await gatewayAt(chain.url);
    const found = await data(
      `{ ${addresses.map((address, i) => `t${i}: token(chain: 1, address: "${address}") { symbol name decimals totalSupply }`).join(' ')} }`,
    );
    expect(Object.values(found)).toEqual([
      ...[null, null, null],
      { symbol: 'MKR', name: 'MKR', decimals: null, totalSupply: null },
      { symbol: 'A', name: 'A', decimals: null, totalSupply: null },
      { symbol: null, name: expect.stringMatching(/^Long .{100,130}…$/), decimals: 0, totalSupply: '7' },
      null,
      { symbol: 'USDC', name: 'USD Coin', decimals: 6, totalSupply: `1${'0'.repeat(24)}` },
      { symbol: 'ETH', name: 'Ether', decimals: 18, totalSupply: null },
    ]);
  });
});
