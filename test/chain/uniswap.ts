import * as AbiFunction from 'ox/AbiFunction';
import * as AbiParameters from 'ox/AbiParameters';
import * as Hash from 'ox/Hash';
import { type Anvil, DEPLOYER, quantity, startAnvil } from './anvil.ts';
import { artifact, multicall3, permit2RuntimeCode } from './artifacts.ts';

export const ETH = `0x${'0'.repeat(40)}`;
export const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';
export const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
export const DAI = '0x6b175474e89094c44da98b954eedeac495271d0f';
const PERMIT2 = '0x000000000022d473030f116ddee9f6b43ac78ba3';
/** Makes the swaps. */
export const TRADER = `0x${'7a'.repeat(20)}`;

const PLENTY = 10n ** 30n;
const MAX_128 = 2n ** 128n - 1n;
const NO_DEADLINE = 2n ** 47n;
const KEY = '(address currency0, address currency1, uint24 fee, int24 tickSpacing, address hooks)';
const V4_ACTIONS = { decrease: '01', mint: '02', burn: '03', settlePair: '0d', takePair: '11', sweep: '14' };

const encode = (types: string, values: unknown[]) => AbiParameters.encode(AbiParameters.from(types), values);
const mintedIn = (receipt, manager) =>
  BigInt(receipt.logs.find(({ address, topics }) => address === manager.address && topics.length === 4).topics[3]);

export type Uniswap = Awaited<ReturnType<typeof startUniswap>>;

/** anvil with Uniswap v2, v3 and v4 at their addresses on Ethereum, and three tokens at theirs. */
export async function startUniswap() {
  const anvil = await startAnvil();
  return deployUniswap(anvil).catch(async (error) => {
    await anvil.close();
    throw error;
  });
}

async function deployUniswap(anvil: Anvil) {
  const { deploy, rpc, contract } = anvil;
  await deploy('0xca11bde05977b3631167028862be2a173976ca11', multicall3());
  await rpc('anvil_setCode', PERMIT2, permit2RuntimeCode());
  const permit2 = contract(PERMIT2, [AbiFunction.from('function approve(address, address, uint160, uint48)')]);

  const v2Factory = await deploy('0x5c69bee701ef814a2b6a3edd4b1652cb9cc5aa6f', artifact('v2', 'UniswapV2Factory'), [
    DEPLOYER,
  ]);
  const v3Factory = await deploy('0x1f98431c8ad98523631ae4a59f267346ea31f984', artifact('v3', 'UniswapV3Factory'));
  const v3Manager = await deploy(
    '0xc36442b4a4522e871399cd717abdd847ab11fe88',
    artifact('v3Periphery', 'NonfungiblePositionManager'),
    [v3Factory.address, WETH, ETH],
  );
  const v3Router = await deploy('0xe592427a0aece92de3edee1f18e0157c05861564', artifact('v3Periphery', 'SwapRouter'), [
    v3Factory.address,
    WETH,
  ]);
  const poolManager = await deploy('0x000000000004444c5dc75cb358380d2e3de08a90', artifact('v4', 'PoolManager'), [
    DEPLOYER,
  ]);
  const v4Manager = await deploy(
    '0xbd216513d74c8cf14cf4747e6aaa6420ff64ee9e',
    artifact('v4Periphery', 'PositionManager'),
    [poolManager.address, PERMIT2, 300_000n, ETH, WETH],
  );
  const stateView = await deploy('0x7ffe42c4a5deea5b0fec41c94c136cf115597227', artifact('v4Periphery', 'StateView'), [
    poolManager.address,
  ]);
  const v4Router = await deploy(`0x${'44'.repeat(20)}`, artifact('v4', 'PoolSwapTest'), [poolManager.address]);
  const tickMath = await deploy(`0x${'45'.repeat(20)}`, artifact('v4', 'TickMathTest'));

  const erc20 = artifact('v4Mocks', 'MockERC20');
  const token = (address: string) => contract(address, erc20.abi);
  const deployToken = (address: string, name: string, symbol: string, decimals: number) =>
    deploy(address, erc20, [name, symbol, decimals]);
  await deployToken(USDC, 'USD Coin', 'USDC', 6);
  await deployToken(WETH, 'Wrapped Ether', 'WETH', 18);
  await deployToken(DAI, 'Dai Stablecoin', 'DAI', 18);

  /** Gives the wallet plenty of ETH and of the tokens, and lets Uniswap spend them. */
  async function fund(wallet: string, tokens = [USDC, WETH, DAI]) {
    await rpc('anvil_setBalance', wallet, quantity(PLENTY));
    for (const address of tokens) {
      await token(address).queue(wallet, 'mint', [wallet, PLENTY]);
      for (const spender of [v3Manager, v3Router, v4Router, permit2]) {
        await token(address).queue(wallet, 'approve', [spender.address, 2n ** 256n - 1n]);
      }
      await permit2.queue(wallet, 'approve', [address, v4Manager.address, 2n ** 160n - 1n, NO_DEADLINE]);
    }
    await anvil.mine();
  }
  await fund(TRADER);

  const sqrtPriceAt = (tick: number) => tickMath.read('getSqrtPriceAtTick', [tick]);
  const balanceOf = async (address: string, wallet: string): Promise<bigint> =>
    address === ETH
      ? BigInt(await rpc('eth_getBalance', wallet, 'latest'))
      : token(address).read('balanceOf', [wallet]);

  async function v2Pool(token0: string, token1: string, amount0: bigint, amount1: bigint, factory = v2Factory) {
    await factory.send(TRADER, 'createPair', [token0, token1]);
    const pair = contract(await factory.read('getPair', [token0, token1]), artifact('v2', 'UniswapV2Pair').abi);
    await token(token0).queue(TRADER, 'transfer', [pair.address, amount0]);
    await token(token1).queue(TRADER, 'transfer', [pair.address, amount1]);
    await pair.send(TRADER, 'mint', [TRADER]);
    return {
      ...pair,
      token0,
      token1,
      async swap(zeroForOne: boolean, amountIn: bigint) {
        const [reserve0, reserve1] = await pair.read('getReserves');
        const [reserveIn, reserveOut] = zeroForOne ? [reserve0, reserve1] : [reserve1, reserve0];
        const out = (amountIn * 997n * reserveOut) / (reserveIn * 1000n + amountIn * 997n);
        await token(zeroForOne ? token0 : token1).queue(TRADER, 'transfer', [pair.address, amountIn]);
        return pair.send(TRADER, 'swap', [zeroForOne ? 0n : out, zeroForOne ? out : 0n, TRADER, '0x']);
      },
    };
  }

  async function v3Pool(token0: string, token1: string, fee: number, tick: number) {
    await v3Manager.send(TRADER, 'createAndInitializePoolIfNecessary', [token0, token1, fee, await sqrtPriceAt(tick)]);
    const pool = contract(await v3Factory.read('getPool', [token0, token1, fee]), artifact('v3', 'UniswapV3Pool').abi);
    const desired = ([amount0Desired, amount1Desired]: bigint[]) => ({
      amount0Desired,
      amount1Desired,
      amount0Min: 0n,
      amount1Min: 0n,
      deadline: NO_DEADLINE,
    });
    return {
      ...pool,
      token0,
      token1,
      /** Stops at `limitTick`, if given. */
      async swap(zeroForOne: boolean, amountIn: bigint, limitTick?: number) {
        const [tokenIn, tokenOut] = zeroForOne ? [token0, token1] : [token1, token0];
        const sqrtPriceLimitX96 = limitTick === undefined ? 0n : await sqrtPriceAt(limitTick);
        const order = {
          tokenIn,
          tokenOut,
          fee,
          recipient: TRADER,
          deadline: NO_DEADLINE,
          amountIn,
          amountOutMinimum: 0n,
          sqrtPriceLimitX96,
        };
        return v3Router.send(TRADER, 'exactInputSingle', [order]);
      },
      /** Puts in as much of the two amounts as the range takes. */
      async mint(owner: string, tickLower: number, tickUpper: number, amounts: bigint[]) {
        const receipt = await v3Manager.send(owner, 'mint', [
          { token0, token1, fee, tickLower, tickUpper, recipient: owner, ...desired(amounts) },
        ]);
        const tokenId = mintedIn(receipt, v3Manager);
        return {
          ...nft('uniswap-v3', v3Manager, tokenId, receipt, [token0, token1], tickLower, tickUpper),
          liquidity: async () => (await v3Manager.read('positions', [tokenId]))[7],
          increase: (from: string, more: bigint[]) =>
            v3Manager.send(from, 'increaseLiquidity', [{ tokenId, ...desired(more) }]),
          /** Leaves the tokens owed. */
          decrease: (from: string, liquidity: bigint) =>
            v3Manager.send(from, 'decreaseLiquidity', [
              { tokenId, liquidity, amount0Min: 0n, amount1Min: 0n, deadline: NO_DEADLINE },
            ]),
          collect: (from: string) =>
            v3Manager.send(from, 'collect', [{ tokenId, recipient: from, amount0Max: MAX_128, amount1Max: MAX_128 }]),
          burn: (from: string) => v3Manager.send(from, 'burn', [tokenId]),
        };
      },
    };
  }

  async function v4Pool(token0: string, token1: string, fee: number, tickSpacing: number, tick: number, hooks = ETH) {
    const key = { currency0: token0, currency1: token1, fee, tickSpacing, hooks };
    await poolManager.send(TRADER, 'initialize', [key, await sqrtPriceAt(tick)]);
    const modify = (from: string, steps: [keyof typeof V4_ACTIONS, string][], value = 0n) => {
      const actions = `0x${steps.map(([name]) => V4_ACTIONS[name]).join('')}`;
      return v4Manager.send(
        from,
        'modifyLiquidities',
        [encode('bytes, bytes[]', [actions, steps.map(([, data]) => data)]), NO_DEADLINE],
        value,
      );
    };
    const takePair = (to: string) => ['takePair', encode('address, address, address', [token0, token1, to])];
    return {
      address: Hash.keccak256(encode(KEY, [key])),
      key,
      token0,
      token1,
      async swap(zeroForOne: boolean, amountIn: bigint, limitTick = zeroForOne ? -887_000 : 887_000) {
        const order = { zeroForOne, amountSpecified: -amountIn, sqrtPriceLimitX96: await sqrtPriceAt(limitTick) };
        const value = zeroForOne && token0 === ETH ? amountIn : 0n;
        return v4Router.send(TRADER, 'swap', [key, order, { takeClaims: false, settleUsingBurn: false }, '0x'], value);
      },
      async mint(owner: string, tickLower: number, tickUpper: number, liquidity: bigint) {
        const order = [key, tickLower, tickUpper, liquidity, MAX_128, MAX_128, owner, '0x'];
        const steps = [
          ['mint', encode(`${KEY}, int24, int24, uint256, uint128, uint128, address, bytes`, order)],
          ['settlePair', encode('address, address', [token0, token1])],
          ['sweep', encode('address, address', [ETH, owner])],
        ];
        const receipt = await modify(owner, steps, token0 === ETH ? PLENTY / 10n : 0n);
        const tokenId = mintedIn(receipt, v4Manager);
        /** Pays out at once, with the fees. */
        const decrease = (from: string, amount: bigint) =>
          modify(from, [
            ['decrease', encode('uint256, uint256, uint128, uint128, bytes', [tokenId, amount, 0n, 0n, '0x'])],
            takePair(from),
          ]);
        return {
          ...nft('uniswap-v4', v4Manager, tokenId, receipt, [token0, token1], tickLower, tickUpper),
          liquidity: () => v4Manager.read('getPositionLiquidity', [tokenId]),
          decrease,
          collect: (from: string) => decrease(from, 0n),
          burn: (from: string) =>
            modify(from, [
              ['burn', encode('uint256, uint128, uint128, bytes', [tokenId, 0n, 0n, '0x'])],
              takePair(from),
            ]),
        };
      },
    };
  }

  /** What the work adds to the wallet's balance of each token. */
  async function gainOf(wallet: string, tokens: string[], work: () => Promise<unknown>) {
    const balances = () => Promise.all(tokens.map((address) => balanceOf(address, wallet)));
    const before = await balances();
    await work();
    return (await balances()).map((after, index) => after - before[index]);
  }

  const contracts = { v2Factory, v3Factory, v3Manager, v3Router, poolManager, v4Manager, v4Router, stateView };
  return { ...anvil, ...contracts, token, deployToken, fund, balanceOf, gainOf, v2Pool, v3Pool, v4Pool };
}

function nft(
  protocol: string,
  manager,
  tokenId: bigint,
  receipt,
  tokens: string[],
  tickLower: number,
  tickUpper: number,
) {
  return {
    protocol,
    tokenId,
    tokens,
    tickLower,
    tickUpper,
    manager: manager.address,
    mintBlock: Number(receipt.blockNumber),
    owner: () => manager.read('ownerOf', [tokenId]),
    transfer: (from: string, to: string) => manager.send(from, 'transferFrom', [from, to, tokenId]),
  };
}
