import * as AbiEvent from 'ox/AbiEvent';
import * as HexCodec from 'ox/Hex';
import type { RawAmounts } from '../../../domain/position.ts';
import { positionAmounts } from '../../../domain/uniswap/amounts.ts';
import type { Deployment, Hex } from '../../../domain/uniswap/deployments.ts';
import { timeOfBlock } from '../../world/blocks.ts';
import { quotePool } from '../../world/pool-state.ts';
import { createV3Positions } from '../../world/positions.ts';
import type { World, WorldPosition } from '../../world/world.ts';
import { type NodeLog, word } from './evm.ts';

const WITHDRAWAL_AFTER_BLOCKS = 50_000;
/** Past the logs of any block's swaps. */
const FIRST_LOG_INDEX = 100_000;

/** A position as the contracts hold it. `fees0Raw` and `fees1Raw` are what it can collect. */
export interface Nft extends WorldPosition {
  readonly logs: readonly NodeLog[];
}

export interface Nfts {
  readonly v3: ReadonlyMap<bigint, Nft>;
  readonly v4: ReadonlyMap<bigint, Nft>;
}

/** The sandbox's pools report no fee growth, so a position's own counter lies just under 2^256, as many real ones do. */
export function lastFeeGrowth({ liquidity, fees0Raw, fees1Raw }: WorldPosition): [bigint, bigint] {
  const before = (fees: bigint): bigint =>
    liquidity && BigInt.asUintN(256, -(((fees << 128n) + liquidity - 1n) / liquidity));
  return [before(fees0Raw), before(fees1Raw)];
}

export function createNfts(world: World, { chain, v3PositionManager, v4PositionManager }: Deployment): Nfts {
  if (chain.slug !== 'ethereum') return { v3: new Map(), v4: new Map() };
  const transfer = AbiEvent.getSelector('event Transfer(address, address, uint256)');
  const increase = AbiEvent.getSelector('event IncreaseLiquidity(uint256, uint128, uint256, uint256)');
  const decrease = AbiEvent.getSelector('event DecreaseLiquidity(uint256, uint128, uint256, uint256)');
  const collect = AbiEvent.getSelector('event Collect(uint256, address, uint256, uint256)');

  function transaction(
    address: Hex,
    tokenId: bigint,
    blockNumber: number,
    events: [Hex[], (bigint | string)[]][],
  ): NodeLog[] {
    const transactionIndex = FIRST_LOG_INDEX + 2 * Number(tokenId) + Number(address === v4PositionManager.address);
    const transactionHash = `0x${world.hex(64, 'position', address, Number(tokenId), blockNumber)}`;
    return events.map(([topics, values], index) => {
      const data = HexCodec.concat(...values.map(word));
      return {
        address,
        topics,
        data,
        blockNumber,
        transactionHash,
        transactionIndex,
        logIndex: 2 * transactionIndex + index,
      };
    });
  }

  const mintTopics = ({ owner, tokenId }: WorldPosition): Hex[] => [transfer, word(0), word(owner), word(tokenId)];

  function amountsAt({ pool, tickLower, tickUpper }: WorldPosition, liquidity: bigint, block: number): RawAmounts {
    const { sqrtPriceX96 } = quotePool(world, pool, timeOfBlock(chain, block));
    const { amount0Raw, amount1Raw } = positionAmounts(liquidity, sqrtPriceX96, tickLower, tickUpper);
    return [amount0Raw, amount1Raw];
  }

  /** One in four has been halved and one in four emptied, and the fees up to then collected. */
  function v3Nft(position: WorldPosition): Nft {
    const { tokenId, createdBlock, liquidity, owner, fees0Raw, fees1Raw } = position;
    const { address } = v3PositionManager;
    const id = word(tokenId);
    const minted = transaction(address, tokenId, createdBlock, [
      [mintTopics(position), []],
      [
        [increase, id],
        [liquidity, ...amountsAt(position, liquidity, createdBlock)],
      ],
    ]);
    const taken = [0n, liquidity / 2n, 0n, liquidity][Number(tokenId % 4n)];
    if (!taken) return { ...position, logs: minted };

    const block = createdBlock + WITHDRAWAL_AFTER_BLOCKS;
    const [paid0, paid1] = amountsAt(position, taken, block);
    const withdrawn = transaction(address, tokenId, block, [
      [
        [decrease, id],
        [taken, paid0, paid1],
      ],
      [
        [collect, id],
        [owner, paid0 + fees0Raw, paid1 + fees1Raw],
      ],
    ]);
    const fees = taken === liquidity ? { fees0Raw: 0n, fees1Raw: 0n } : {};
    return { ...position, ...fees, liquidity: liquidity - taken, logs: [...minted, ...withdrawn] };
  }

  function v4Nft(position: WorldPosition): Nft {
    const { tokenId, createdBlock } = position;
    return {
      ...position,
      logs: transaction(v4PositionManager.address, tokenId, createdBlock, [[mintTopics(position), []]]),
    };
  }

  const byId = (nfts: Nft[]): Map<bigint, Nft> => new Map(nfts.map((nft) => [nft.tokenId, nft]));
  return { v3: byId(createV3Positions(world).map(v3Nft)), v4: byId(world.positions.map(v4Nft)) };
}
