import type { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import type { Sourced } from '../../domain/provenance.ts';
import type { Deployment } from '../../domain/uniswap/deployments.ts';
import type { SourceEnvironment } from '../source.ts';
import { type Block, type Blocks, createBlocks, type Head } from './blocks.ts';
import { createLogSearch, type LogSearch } from './log-search.ts';
import { createLogs, type Logs } from './logs.ts';
import type { BlockRef } from './multicall.ts';
import { createFailover } from './node/failover.ts';
import { createNode, type RpcNode } from './node/node.ts';
import { isRefusal } from './node/refusals.ts';
import { createPoolIdentities, type PoolIdentities } from './pool-identity.ts';
import { createPools, type Pools } from './pools.ts';
import { type ChainNodes, LOG_SEARCH_REQUESTS, urlVariable } from './settings.ts';
import { createSnapshots, type Snapshot } from './snapshot.ts';
import { createTokens, type Tokens } from './tokens.ts';

/** Public nodes do not state their limits. Keyed ones mostly allow 25 requests a second or more. */
const PUBLIC_REQUESTS_PER_MINUTE = 300;
const REQUESTS_PER_MINUTE = 1500;

/** Everything that is read from one chain, through whichever of its nodes answers. */
export interface ChainReader {
  readonly deployment: Deployment;
  readonly clock: Clock;
  readonly nodes: readonly RpcNode[];
  readonly blocks: Blocks;
  readonly logs: Logs;
  readonly searchLogs: LogSearch;
  readonly tokens: Tokens;
  readonly identities: PoolIdentities;
  readonly pools: Pools;
  request<T>(method: string, params: readonly unknown[], schema: z.ZodType<T>, call: Call): Promise<Sourced<T>>;
  /** Reads through the same block object share their results. */
  snapshot(block: BlockRef, call: Call): Snapshot;
  /** Does all of the work at the latest block, and starts again if a reorganisation drops that block meanwhile. */
  atHead<T>(call: Call, work: (snapshot: Snapshot, head: Block) => Promise<T>): Promise<Sourced<T>>;
}

export function createChainReader(
  environment: SourceEnvironment,
  { deployment, urls, isPublic }: ChainNodes,
): ChainReader {
  const { clock, settings } = environment;
  const { chain } = deployment;
  const nodes = urls.map((url, index) => {
    const server = {
      url,
      name: index === 0 ? chain.slug : `${chain.slug}-${index + 1}`,
      label: urls.length === 1 ? `The ${chain.name} node` : `${chain.name} node ${index + 1}`,
      variable: urlVariable(chain),
    };
    return createNode(environment, chain, server, isPublic ? PUBLIC_REQUESTS_PER_MINUTE : REQUESTS_PER_MINUTE);
  });
  const failover = createFailover(clock, nodes);
  const blocks = createBlocks(clock, deployment, failover);
  const logs = createLogs(clock, failover, settings.get(LOG_SEARCH_REQUESTS));
  const searchLogs = createLogSearch(clock, blocks, logs);
  const tokens = createTokens(clock, deployment);
  const identities = createPoolIdentities(deployment, searchLogs);
  const snapshot = createSnapshots(failover);

  return {
    deployment,
    clock,
    nodes,
    blocks,
    logs,
    searchLogs,
    tokens,
    identities,
    snapshot,
    pools: createPools(deployment, identities, tokens),
    request: (method, params, schema, call) => failover(call, (node) => node.request(method, params, schema, call)),

    async atHead<T>(call: Call, work: (snapshot: Snapshot, head: Block) => Promise<T>) {
      // Callers tell one reply from another by its provenance object, so each gets its own.
      const workAt = async ({ value: block, provenance }: Head): Promise<Sourced<T>> => ({
        value: await work(snapshot(block, call), block),
        provenance: { ...provenance },
      });
      const head = await blocks.head(call);
      try {
        return await workAt(head);
      } catch (error) {
        if (!isRefusal(error, 'lag', 'history')) throw error;
        const next = await blocks.head(call, 0);
        if (next.value === head.value) throw error;
        return workAt(next);
      }
    },
  };
}
