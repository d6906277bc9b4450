import { findDeployment } from '../../domain/uniswap/deployments.ts';
import type { SourceDefinition } from '../source.ts';
import { createChainReader } from './chain-reader.ts';
import { createChains } from './chains.ts';
import { createDepth } from './depth.ts';
import { createLookups } from './lookups.ts';
import { createPositions } from './positions/index.ts';
import { probesOf } from './probes.ts';
import { checkUrlVariables, chooseNodes, LOG_SEARCH_REQUESTS, SOURCE, URL_SETTINGS } from './settings.ts';
import { createPoolSwaps } from './swaps.ts';

export const rpc: SourceDefinition = {
  name: SOURCE,
  label: 'RPC',
  key: 'none',
  settings: [...URL_SETTINGS, LOG_SEARCH_REQUESTS],
  enabledBy: URL_SETTINGS,
  checkVariables: checkUrlVariables,
  needs: 'RPC_URL_<CHAIN>',
  covers: (chain) => findDeployment(chain) !== undefined,

  create(environment) {
    const nodes = chooseNodes(environment.settings, environment.simulated);
    const chains = createChains(nodes.map((entry) => createChainReader(environment, entry)));
    return {
      chains: async () => chains.all.map(({ deployment }) => deployment.chain),
      ...createLookups(chains),
      ...createPositions(chains),
      poolSwaps: createPoolSwaps(chains),
      poolDepth: createDepth(chains),
      probes: chains.all.flatMap((reader) => reader.nodes.flatMap((node) => probesOf(reader, node))),
    };
  },
};
