import DataLoader from 'dataloader';
import type { PositionHistory, PositionProtocol } from '../../../domain/position.ts';
import type { Contract, Deployment } from '../../../domain/uniswap/deployments.ts';
import type { ReportedPosition } from '../../shared/capabilities/positions.ts';
import type { Log } from '../logs.ts';
import { type MintedPosition, readHistories } from './history.ts';
import { findMints, type Mint } from './mints.ts';
import type { Reading } from './reading.ts';
import { readV3State, readV4State } from './state.ts';

/** Nodes take up to a thousand values for one topic. */
const MAX_IDS_IN_FILTER = 500;

export type OwnedPosition = ReportedPosition & { readonly owner: string };

/** Reads a position that exists. The logs of the positions that one reader gives are searched for together. */
export type PositionReader = (protocol: PositionProtocol, tokenId: bigint, owner: string) => Promise<OwnedPosition>;

export function managerOf(deployment: Deployment, protocol: PositionProtocol): Contract {
  return protocol === 'uniswap-v3' ? deployment.v3PositionManager : deployment.v4PositionManager;
}

export function createPositionReader(reading: Reading): PositionReader {
  const { reader, call } = reading;
  const options = { maxBatchSize: MAX_IDS_IN_FILTER };
  const mintLoader = (protocol: PositionProtocol): DataLoader<bigint, Mint> =>
    new DataLoader((ids) => findMints(reading, managerOf(reader.deployment, protocol), ids), options);
  const mints = { 'uniswap-v3': mintLoader('uniswap-v3'), 'uniswap-v4': mintLoader('uniswap-v4') };
  const histories = new DataLoader<MintedPosition, PositionHistory, bigint>(
    (positions) => readHistories(reading, positions),
    {
      ...options,
      cacheKeyFn: ({ tokenId }) => tokenId,
    },
  );

  return async (protocol, tokenId, owner) => {
    const { address: positionManager } = managerOf(reader.deployment, protocol);
    const state = await (protocol === 'uniswap-v3' ? readV3State : readV4State)(reading, positionManager, tokenId);

    async function mintLog(): Promise<Log | undefined> {
      const mint = await mints[protocol].load(tokenId);
      if (!mint.log && mint.isOutage) throw mint.error;
      return mint.log;
    }

    async function readHistory(): Promise<PositionHistory> {
      const mint = await mints[protocol].load(tokenId);
      if (!mint.log) throw mint.error;
      return histories.load({ ...state, tokenId, mintBlock: mint.log.blockNumber });
    }

    return {
      ...state,
      key: `${positionManager}/${tokenId}`,
      owner,
      positionManager,
      tokenId,
      // No event of v4 holds a position's amounts.
      readHistory: protocol === 'uniswap-v3' ? readHistory : undefined,
      async readCreatedBlock() {
        const log = await mintLog();
        return log ? BigInt(log.blockNumber) : null;
      },
      async readCreatedAtMs() {
        const log = await mintLog();
        return log ? (log.timeMs ?? (await reader.blocks.byNumber(log.blockNumber, call)).value.timeMs) : null;
      },
    };
  };
}
