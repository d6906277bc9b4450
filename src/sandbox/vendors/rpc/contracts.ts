import { from as fn } from 'ox/AbiFunction';
import { ZERO_ADDRESS } from '../../../domain/address.ts';
import { memoizeWeakly } from '../../../domain/memoize.ts';
import type { Deployment, Hex } from '../../../domain/uniswap/deployments.ts';
import { trueDecimals } from '../../world/tokens.ts';
import type { World, WorldPool, WorldToken } from '../../world/world.ts';
import { type Code, deploy, hex, methodsOf, revert } from './evm.ts';
import { createTickTable, reservesAt, slot0At } from './pool-state.ts';
import { managerMethods } from './position-managers.ts';
import { lastFeeGrowth, type Nfts } from './positions.ts';

function raw(amount: string, token: WorldToken): bigint {
  return (BigInt(Math.round(Number(amount) * 1e6)) * 10n ** BigInt(trueDecimals(token))) / 1_000_000n;
}

/** The code at each address of one chain. Other exchanges' pools answer as Uniswap's do, but its factories deny them. */
export function createContracts(world: World, deployment: Deployment, nfts: Nfts): ReadonlyMap<string, Code> {
  const { chain } = deployment;
  const pools = world.pools.filter((pool) => pool.chain === chain);
  const v4Pool = (id: string): WorldPool | undefined =>
    pools.find(({ kind, address }) => kind === 'V4' && address.startsWith(id));
  const madeBy = (slug: string, a: string, b: string, fee = 3000): Hex => {
    const fits = (pool: WorldPool): boolean => [a, b].sort().join() === `${pool.token0.address},${pool.token1.address}`;
    return hex(
      pools.find((pool) => pool.protocol.slug === slug && pool.fee === fee && fits(pool))?.address ?? ZERO_ADDRESS,
    );
  };
  const ticksOf = memoizeWeakly((pool: WorldPool) => {
    const positions = [...nfts.v3.values(), ...nfts.v4.values()].filter(
      (nft) => nft.pool === pool && nft.liquidity > 0n,
    );
    return createTickTable(world, pool, positions);
  });
  const netAt = (pool: WorldPool | undefined, tick: number): bigint => (pool && ticksOf(pool).net.get(tick)) ?? 0n;
  const wordAt = (pool: WorldPool | undefined, index: number): bigint => (pool && ticksOf(pool).words.get(index)) ?? 0n;
  function activeLiquidity(pool: WorldPool | undefined, block: number): bigint {
    if (!pool) return 0n;
    const { tick } = slot0At(world, pool, block);
    return [...ticksOf(pool).net].reduce((sum, [at, net]) => (at <= tick ? sum + net : sum), 0n);
  }

  const ofToken = methodsOf<WorldToken>();
  const token = [
    ofToken(fn('function symbol() returns (string)'), ({ symbol }) => symbol ?? revert()),
    ofToken(fn('function name() returns (string)'), ({ name }) => name ?? revert()),
    ofToken(fn('function decimals() returns (uint8)'), ({ decimals }) => decimals ?? revert()),
    ofToken(fn('function totalSupply() returns (uint256)'), (self) => raw(self.totalSupply, self)),
    ofToken(fn('function balanceOf(address) returns (uint256)'), (self, [holder]) => {
      const pool = world.findPool(chain, holder);
      return pool ? raw(world.poolState(pool)[self === pool.token0 ? 'amount0' : 'amount1'], self) : 0n;
    }),
  ];

  const ofPool = methodsOf<WorldPool>();
  const sides = [
    ofPool(fn('function token0() returns (address)'), ({ token0 }) => hex(token0.address)),
    ofPool(fn('function token1() returns (address)'), ({ token1 }) => hex(token1.address)),
  ];
  const pair = [
    ...sides,
    ofPool(fn('function getReserves() returns (uint112, uint112, uint32)'), (self, _, block) => [
      ...reservesAt(world, self, slot0At(world, self, block).sqrtPriceX96),
      0,
    ]),
  ];
  const v3Pool = [
    ...sides,
    ofPool(fn('function fee() returns (uint24)'), ({ fee }) => fee),
    ofPool(fn('function slot0() returns (uint160, int24, uint16, uint16, uint16, uint8, bool)'), (self, _, block) => {
      const { sqrtPriceX96, tick } = slot0At(world, self, block);
      return [sqrtPriceX96, tick, 0, 1, 1, 0, true];
    }),
    ofPool(fn('function liquidity() returns (uint128)'), (self, _, block) => activeLiquidity(self, block)),
    ofPool(fn('function feeGrowthGlobal0X128() returns (uint256)'), () => 0n),
    ofPool(fn('function feeGrowthGlobal1X128() returns (uint256)'), () => 0n),
    ofPool(fn('function tickBitmap(int16) returns (uint256)'), (self, [index]) => wordAt(self, index)),
    ofPool(fn('function ticks(int24) returns (uint128, int128, uint256, uint256)'), (self, [tick]) => [
      0n,
      netAt(self, tick),
      0n,
      0n,
    ]),
  ];

  const { v3Manager, v4Manager } = managerMethods(v4Pool);

  const ofSingleton = methodsOf<null>();
  const stateView = [
    ofSingleton(fn('function getSlot0(bytes32) returns (uint160, int24, uint24, uint24)'), (_, [id], block) => {
      const pool = v4Pool(id);
      const { sqrtPriceX96 = 0n, tick = 0 } = pool ? slot0At(world, pool, block) : {};
      return [sqrtPriceX96, tick, 0, pool?.fee ?? 0];
    }),
    ofSingleton(fn('function getLiquidity(bytes32) returns (uint128)'), (_, [id], block) =>
      activeLiquidity(v4Pool(id), block),
    ),
    ofSingleton(fn('function getTickBitmap(bytes32, int16) returns (uint256)'), (_, [id, index]) =>
      wordAt(v4Pool(id), index),
    ),
    ofSingleton(fn('function getTickLiquidity(bytes32, int24) returns (uint128, int128)'), (_, [id, tick]) => [
      0n,
      netAt(v4Pool(id), tick),
    ]),
    ofSingleton(fn('function getFeeGrowthInside(bytes32, int24, int24) returns (uint256, uint256)'), () => [0n, 0n]),
    ofSingleton(
      fn('function getPositionInfo(bytes32, address, int24, int24, bytes32) returns (uint128, uint256, uint256)'),
      (_, args) => {
        const nft = nfts.v4.get(BigInt(args[4]));
        const key = nft && [
          nft.pool.address,
          deployment.v4PositionManager.address,
          nft.tickLower,
          nft.tickUpper,
          args[4],
        ];
        return nft && key?.join() === args.join() ? [nft.liquidity, ...lastFeeGrowth(nft)] : [0n, 0n, 0n];
      },
    ),
  ];
  const v2Factory = [
    ofSingleton(fn('function getPair(address, address) returns (address)'), (_, sides) =>
      madeBy('uniswap-v2', ...sides),
    ),
  ];
  const v3Factory = [
    ofSingleton(fn('function getPool(address, address, uint24) returns (address)'), (_, key) =>
      madeBy('uniswap-v3', ...key),
    ),
    ofSingleton(
      fn('function feeAmountTickSpacing(uint24) returns (int24)'),
      (_, [fee]) => pools.find((pool) => pool.fee === fee)?.tickSpacing ?? 0,
    ),
  ];

  return new Map([
    ...world.tokens
      .filter((self) => self.chain === chain && self.address !== ZERO_ADDRESS)
      .map((self) => [self.address, deploy(token, self)] as const),
    ...pools
      .filter(({ kind }) => kind !== 'V4')
      .map((self) => [self.address, deploy(self.kind === 'OTHER' ? pair : v3Pool, self)] as const),
    [deployment.v2Factory.address, deploy(v2Factory, null)],
    [deployment.v3Factory.address, deploy(v3Factory, null)],
    [deployment.v3PositionManager.address, deploy(v3Manager, nfts.v3)],
    [deployment.v4PositionManager.address, deploy(v4Manager, nfts.v4)],
    [deployment.v4StateView.address, deploy(stateView, null)],
  ]);
}
