import { LRUCache } from 'lru-cache';
import * as AbiEvent from 'ox/AbiEvent';
import * as HexCodec from 'ox/Hex';
import type { Call } from '../../domain/call.ts';
import type { Deployment, Hex } from '../../domain/uniswap/deployments.ts';
import { type PoolKey, poolId } from '../../domain/uniswap/pool-id.ts';
import { LOWER_CASE, V2, V3, V4 } from './abi.ts';
import type { Block } from './blocks.ts';
import { type LogSearch, notFound } from './log-search.ts';
import { type Snapshot, tryDecode } from './snapshot.ts';
import { asHex } from './wire.ts';

const KEPT_POOLS = 20_000;
const V2_FEE = 3000;

/** What never changes about a pool that Uniswap's own contracts vouch for. */
export interface PoolIdentity {
  readonly version: 2 | 3 | 4;
  /** On v4, the pool's id. */
  readonly address: Hex;
  readonly token0: Hex;
  readonly token1: Hex;
  /** Millionths, or v4's flag for a dynamic fee. */
  readonly fee: number;
  /** Absent on v2. */
  readonly tickSpacing?: number;
  readonly hooks?: string;
}

export interface PoolIdentities {
  /** From the contracts' state alone. Null if it is not Uniswap's, or is a v4 pool that never had an NFT. */
  read(address: Hex, snapshot: Snapshot): Promise<PoolIdentity | null>;
  /** The v3 pool of a position. */
  ofV3(token0: Hex, token1: Hex, fee: number, snapshot: Snapshot): Promise<PoolIdentity>;
  /** For a v4 pool that exists, from the log of its creation. Rejects if the search does not reach that. */
  search(id: Hex, head: Block, call: Call): Promise<PoolIdentity>;
}

export function isPoolId(address: string): boolean {
  return address.length === 66;
}

export function v4Identity(key: PoolKey): PoolIdentity {
  const { currency0, currency1, fee, tickSpacing, hooks } = key;
  const address = asHex(poolId(key));
  return { version: 4, address, token0: asHex(currency0), token1: asHex(currency1), fee, tickSpacing, hooks };
}

export function createPoolIdentities(deployment: Deployment, searchLogs: LogSearch): PoolIdentities {
  const { v2Factory, v3Factory, v4PoolManager, v4PositionManager } = deployment;
  const kept = new LRUCache<Hex, PoolIdentity>({ max: KEPT_POOLS });

  async function ofV3(token0: Hex, token1: Hex, fee: number, snapshot: Snapshot): Promise<PoolIdentity> {
    const [address, tickSpacing] = await Promise.all([
      snapshot.read(v3Factory.address, V3.getPool, [token0, token1, fee]),
      snapshot.read(v3Factory.address, V3.feeAmountTickSpacing, [fee]),
    ]);
    return { version: 3, address, token0, token1, fee, tickSpacing };
  }

  /** Any contract can give a pool's answers, so they count only if the factory names this address for them. */
  async function readContract(address: Hex, snapshot: Snapshot): Promise<PoolIdentity | null> {
    const [token0, token1, fee] = await Promise.all([
      snapshot.callForeign(address, V3.token0).then((data) => tryDecode(V3.token0, data)),
      snapshot.callForeign(address, V3.token1).then((data) => tryDecode(V3.token1, data)),
      snapshot.callForeign(address, V3.fee).then((data) => tryDecode(V3.fee, data)),
    ]);
    if (token0 === null || token1 === null) return null;
    if (fee !== null) return fee < 2 ** 24 ? ofV3(token0, token1, fee, snapshot) : null;
    const pair = await snapshot.read(v2Factory.address, V2.getPair, [token0, token1]);
    return { version: 2, address: pair, token0, token1, fee: V2_FEE };
  }

  async function readKey(id: Hex, snapshot: Snapshot): Promise<PoolIdentity> {
    return v4Identity(await snapshot.read(v4PositionManager.address, V4.poolKeys, [HexCodec.slice(id, 0, 25)]));
  }

  function keepIfAt(address: Hex, identity: PoolIdentity | null | undefined): PoolIdentity | null {
    if (identity?.address !== address) return null;
    kept.set(address, identity);
    return identity;
  }

  return {
    ofV3,
    read: async (address, snapshot) =>
      kept.get(address) ?? keepIfAt(address, await (isPoolId(address) ? readKey : readContract)(address, snapshot)),

    async search(id, head, call) {
      const { address, firstBlock: from } = v4PoolManager;
      const topics = [AbiEvent.getSelector(V4.Initialize)];
      const findings = await searchLogs({ address, topics, keys: [id], from, head, isEnough: () => true }, call);
      const [key] = findings.logs.map((log) => AbiEvent.decode(V4.Initialize, log, LOWER_CASE));
      const identity = keepIfAt(id, key && v4Identity(key));
      if (identity) return identity;
      if (findings.isWhole) findings.forget();
      throw notFound('This Uniswap v4 pool exists, but the log that names its tokens was not found.', findings, head);
    },
  };
}
