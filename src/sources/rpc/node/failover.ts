import type { Call } from '../../../domain/call.ts';
import { type Clock, sleep } from '../../../domain/clock.ts';
import { isUpstreamError } from '../../../domain/errors.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import type { RpcNode } from './node.ts';
import { isRefusal } from './refusals.ts';

/** A node behind a load balancer usually has the block a moment later, or the next request reaches one that does. */
export const LAG_PAUSES_MS: readonly number[] = [200, 600, 1500];
/** One answer takes several requests in a row, and each would otherwise wait for the same dead node. */
const SET_BACK_MS = 30 * SECOND_MS;

/** Runs the work on one node after another until one succeeds. Otherwise it fails as the first one did. */
export type Failover = <T>(call: Call, work: (node: RpcNode) => Promise<T>) => Promise<T>;

export function createFailover(clock: Clock, nodes: readonly RpcNode[]): Failover {
  const setBackUntilMs = new Map<RpcNode, number>();
  const isSetBack = (node: RpcNode): boolean => clock.now() < (setBackUntilMs.get(node) ?? 0);

  return async (call, work) => {
    let candidates = nodes.toSorted((a, b) => Number(isSetBack(a)) - Number(isSetBack(b)));
    const failures = new Map<RpcNode, unknown>();
    for (let round = 0; ; round++) {
      for (const node of candidates) {
        try {
          return await work(node);
        } catch (error) {
          if (!isUpstreamError(error)) throw error;
          if (!isRefusal(error)) setBackUntilMs.set(node, clock.now() + SET_BACK_MS);
          failures.set(node, error);
        }
      }
      candidates = candidates.filter((node) => isRefusal(failures.get(node), 'lag', 'busy'));
      const pauseMs = LAG_PAUSES_MS[round];
      if (candidates.length === 0 || pauseMs === undefined) {
        call.freshUntil?.(0);
        throw failures.values().next().value;
      }
      await sleep(clock, pauseMs, call.signal);
    }
  };
}
