import { from as fn } from 'ox/AbiFunction';
import { ZERO_ADDRESS } from '../../../domain/address.ts';
import type { Hex } from '../../../domain/uniswap/deployments.ts';
import { DYNAMIC_FEE_FLAG } from '../../../domain/uniswap/fees.ts';
import type { WorldPool } from '../../world/world.ts';
import { hex, type Method, methodsOf, revert } from './evm.ts';
import { lastFeeGrowth, type Nft } from './positions.ts';

const NO_ADDRESS = hex(ZERO_ADDRESS);
const NO_KEY = [NO_ADDRESS, NO_ADDRESS, 0, 0, NO_ADDRESS] as const;

function keyOf({
  token0,
  token1,
  fee,
  dynamicFee,
  tickSpacing,
  hook,
}: WorldPool): readonly [Hex, Hex, number, number, Hex] {
  return [
    hex(token0.address),
    hex(token1.address),
    dynamicFee ? DYNAMIC_FEE_FLAG : fee,
    tickSpacing,
    hex(hook ?? ZERO_ADDRESS),
  ];
}

/** The functions of the two contracts that hold positions as NFTs. `v4Pool` finds a pool by the start of its id. */
export function managerMethods(
  v4Pool: (id: string) => WorldPool | undefined,
): Record<'v3Manager' | 'v4Manager', Method<ReadonlyMap<bigint, Nft>>[]> {
  const ofManager = methodsOf<ReadonlyMap<bigint, Nft>>();
  const heldBy = (all: ReadonlyMap<bigint, Nft>, wallet: string): Nft[] =>
    [...all.values()].filter(({ owner }) => owner === wallet);
  const erc721 = [
    ofManager(fn('function balanceOf(address) returns (uint256)'), (all, [wallet]) =>
      BigInt(heldBy(all, wallet).length),
    ),
    ofManager(fn('function ownerOf(uint256) returns (address)'), (all, [id]) =>
      hex(all.get(id)?.owner ?? revert('NOT_MINTED')),
    ),
  ];
  const v3Manager = [
    ...erc721,
    ofManager(
      fn('function tokenOfOwnerByIndex(address, uint256) returns (uint256)'),
      (all, [wallet, index]) => heldBy(all, wallet)[Number(index)]?.tokenId ?? revert('index out of bounds'),
    ),
    ofManager(
      fn(
        'function positions(uint256) returns (uint96, address, address, address, uint24, int24, int24, uint128, uint256, uint256, uint128, uint128)',
      ),
      (all, [id]) => {
        const nft = all.get(id) ?? revert('Invalid token ID');
        const [token0, token1, fee] = keyOf(nft.pool);
        return [
          0n,
          NO_ADDRESS,
          token0,
          token1,
          fee,
          nft.tickLower,
          nft.tickUpper,
          nft.liquidity,
          ...lastFeeGrowth(nft),
          0n,
          0n,
        ];
      },
    ),
  ];
  const v4Manager = [
    ...erc721,
    ofManager(fn('function nextTokenId() returns (uint256)'), (all) =>
      BigInt(Math.max(0, ...[...all.keys()].map(Number)) + 1),
    ),
    ofManager(fn('function poolKeys(bytes25) returns (address, address, uint24, int24, address)'), (_, [id]) => {
      const pool = v4Pool(id);
      return pool ? keyOf(pool) : NO_KEY;
    }),
    ofManager(
      fn('function getPoolAndPositionInfo(uint256) returns (address, address, uint24, int24, address, uint256)'),
      (all, [id]) => {
        const nft = all.get(id);
        if (!nft) return [...NO_KEY, 0n];
        const bits = (tick: number): bigint => BigInt.asUintN(24, BigInt(tick));
        return [
          ...keyOf(nft.pool),
          ((BigInt(nft.pool.address) >> 56n) << 56n) | (bits(nft.tickUpper) << 32n) | (bits(nft.tickLower) << 8n),
        ];
      },
    ),
  ];

  return { v3Manager, v4Manager };
}
