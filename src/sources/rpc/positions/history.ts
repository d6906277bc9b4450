import { isDeepStrictEqual } from 'node:util';
import * as AbiEvent from 'ox/AbiEvent';
import { sleep } from '../../../domain/clock.ts';
import type { GatewayError } from '../../../domain/errors.ts';
import type { PositionHistory, RawAmounts } from '../../../domain/position.ts';
import { LOWER_CASE, V3 } from '../abi.ts';
import { MAX_LAG_BLOCKS } from '../blocks.ts';
import { notFound } from '../log-search.ts';
import type { Log } from '../logs.ts';
import { LAG_PAUSES_MS } from '../node/failover.ts';
import { isRefusal } from '../node/refusals.ts';
import { toTopic } from '../wire.ts';
import type { Reading } from './reading.ts';
import type { PositionState } from './state.ts';

export interface MintedPosition extends PositionState {
  readonly tokenId: bigint;
  readonly mintBlock: number;
}

const INCREASE = AbiEvent.getSelector(V3.IncreaseLiquidity);
const DECREASE = AbiEvent.getSelector(V3.DecreaseLiquidity);
const COLLECT = AbiEvent.getSelector(V3.Collect);

function total(parts: readonly { amount0: bigint; amount1: bigint }[]): RawAmounts {
  return parts.reduce<RawAmounts>(([sum0, sum1], { amount0, amount1 }) => [sum0 + amount0, sum1 + amount1], [0n, 0n]);
}

/** Null if the logs do not add up to what the position is now. */
function addUp({ liquidity, collectable }: PositionState, logs: readonly Log[]): PositionHistory | null {
  const of = (selector: string): Log[] => logs.filter(({ topics }) => topics[0] === selector);
  const increases = of(INCREASE).map((log) => AbiEvent.decode(V3.IncreaseLiquidity, log));
  const decreases = of(DECREASE).map((log) => AbiEvent.decode(V3.DecreaseLiquidity, log));
  const collected = total(of(COLLECT).map((log) => AbiEvent.decode(V3.Collect, log, LOWER_CASE)));
  const sum = (changes: readonly { liquidity: bigint }[]): bigint =>
    changes.reduce((all, one) => all + one.liquidity, 0n);
  const withdrawn = total(decreases);
  // `Collect` pays principal and fees together.
  const feesOf = (side: 0 | 1): bigint => collected[side] + collectable[side] - withdrawn[side];
  const fees = [feesOf(0), feesOf(1)] as const;
  const isWhole =
    increases.length > 0 && sum(increases) - sum(decreases) === liquidity && fees.every((fee) => fee >= 0n);
  return isWhole ? { deposited: total(increases), withdrawn, fees } : null;
}

/**
 * A `Collect` that a lagging node left out would not show in the sums. But every event changes what the manager stores,
 * so a position that differs from what it was at the last log has had another.
 */
async function changedSince(
  { reader, snapshot, call }: Reading,
  number: number,
  ids: readonly bigint[],
): Promise<boolean[]> {
  const manager = reader.deployment.v3PositionManager.address;
  const earlier = reader.snapshot({ number }, call);
  try {
    return await Promise.all(
      ids.map(async (id) => {
        const states = await Promise.all(
          [snapshot, earlier].map(({ tryRead }) => tryRead(manager, V3.positions, [id])),
        );
        // An approval changes these two, and has nothing to do with the amounts.
        const [now, then] = states.map((state) => ({ ...state, nonce: null, operator: null }));
        return !isDeepStrictEqual(now, then);
      }),
    );
  } catch (error) {
    if (isRefusal(error, 'history')) return ids.map(() => false);
    throw error;
  }
}

/** The sums of v3 positions, each from its mint to the reading's block, or the reason why they cannot be had. */
export async function readHistories(
  reading: Reading,
  positions: readonly MintedPosition[],
  round = 0,
): Promise<(PositionHistory | GatewayError)[]> {
  const { reader, head, call } = reading;
  const ids = positions.map(({ tokenId }) => tokenId);
  const { address } = reader.deployment.v3PositionManager;
  const from = Math.min(...positions.map(({ mintBlock }) => mintBlock));
  const topics = [[INCREASE, DECREASE, COLLECT]];
  const findings = await reader.searchLogs({ address, topics, keys: ids.map(toTopic), from, head }, call);
  const lastSeen = Math.max(findings.logs.at(-1)?.blockNumber ?? from, head.number - MAX_LAG_BLOCKS);
  const changed = lastSeen < head.number ? await changedSince(reading, lastSeen, ids) : [];

  const isCovered = ({ mintBlock }: MintedPosition): boolean => findings.reached <= mintBlock;
  const histories = positions.map((position, index) => {
    const key = toTopic(position.tokenId);
    const logs = findings.logs.filter((log) => log.topics[1] === key);
    return isCovered(position) && !changed[index] ? addUp(position, logs) : null;
  });

  if (positions.some((position, index) => isCovered(position) && !histories[index])) {
    findings.forget();
    const pauseMs = LAG_PAUSES_MS[round];
    if (findings.isWhole && pauseMs !== undefined) {
      await sleep(reader.clock, pauseMs, call.signal);
      return readHistories(reading, positions, round + 1);
    }
  }
  const problem = "The position's history cannot be read whole: some of its logs were not found.";
  return histories.map((history) => history ?? notFound(problem, findings, head));
}
