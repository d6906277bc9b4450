import type { PositionFacts, RawAmounts } from '../../../domain/position.ts';
import type { Hex } from '../../../domain/uniswap/deployments.ts';
import { accruedFees, feeGrowthInside } from '../../../domain/uniswap/fees.ts';
import { V3, V4 } from '../abi.ts';
import { v4Identity } from '../pool-identity.ts';
import { toTopic } from '../wire.ts';
import type { Reading } from './reading.ts';

/** What the contracts hold of a position that exists. */
export interface PositionState extends Pick<PositionFacts, 'pool' | 'salt' | 'tickLower' | 'tickUpper'> {
  readonly liquidity: bigint;
  readonly collectable: RawAmounts;
}

export async function readV3State(
  { reader, snapshot }: Reading,
  manager: Hex,
  tokenId: bigint,
): Promise<PositionState> {
  const stored = await snapshot.read(manager, V3.positions, [tokenId]);
  const { tickLower, tickUpper, liquidity } = stored;
  const identity = await reader.identities.ofV3(stored.token0, stored.token1, stored.fee, snapshot);
  const [pool, { tick }, global0, global1, lower, upper] = await Promise.all([
    reader.pools.withState(identity, snapshot),
    reader.pools.slot0(identity, snapshot),
    snapshot.read(identity.address, V3.feeGrowthGlobal0),
    snapshot.read(identity.address, V3.feeGrowthGlobal1),
    snapshot.read(identity.address, V3.ticks, [tickLower]),
    snapshot.read(identity.address, V3.ticks, [tickUpper]),
  ]);

  /** `owed` holds the fees up to the last change, and what was withdrawn but not collected. */
  function collectable(owed: bigint, last: bigint, global: bigint, outsideLower: bigint, outsideUpper: bigint): bigint {
    const inside = feeGrowthInside({ global, outsideLower, outsideUpper }, tick, tickLower, tickUpper);
    return BigInt.asUintN(128, owed + accruedFees(inside, last, liquidity));
  }

  return {
    pool,
    tickLower,
    tickUpper,
    liquidity,
    collectable: [
      collectable(stored.owed0, stored.feeGrowthInside0, global0, lower[2], upper[2]),
      collectable(stored.owed1, stored.feeGrowthInside1, global1, lower[3], upper[3]),
    ],
  };
}

export async function readV4State(
  { reader, snapshot }: Reading,
  manager: Hex,
  tokenId: bigint,
): Promise<PositionState> {
  const stateView = reader.deployment.v4StateView.address;
  const [key, packed] = await snapshot.read(manager, V4.getPoolAndPositionInfo, [tokenId]);
  const identity = v4Identity(key);
  // From the low end: 8 bits of flags, then the two ticks.
  const tickLower = Number(BigInt.asIntN(24, packed >> 8n));
  const tickUpper = Number(BigInt.asIntN(24, packed >> 32n));
  // The pool knows the position as the manager's, told from its others by the token id.
  const salt = toTopic(tokenId);
  const [pool, [liquidity, last0, last1], [inside0, inside1]] = await Promise.all([
    reader.pools.withState(identity, snapshot),
    snapshot.read(stateView, V4.getPositionInfo, [identity.address, manager, tickLower, tickUpper, salt]),
    snapshot.read(stateView, V4.getFeeGrowthInside, [identity.address, tickLower, tickUpper]),
  ]);
  const collectable = [accruedFees(inside0, last0, liquidity), accruedFees(inside1, last1, liquidity)] as const;
  return { pool, salt, tickLower, tickUpper, liquidity, collectable };
}
