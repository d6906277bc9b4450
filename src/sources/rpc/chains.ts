import type { Chain } from '../../domain/chains.ts';
import { GatewayError } from '../../domain/errors.ts';
import { findDeployment } from '../../domain/uniswap/deployments.ts';
import type { ChainReader } from './chain-reader.ts';
import { SOURCE, urlVariable } from './settings.ts';

/** The chains that have a node. */
export interface Chains {
  readonly all: readonly ChainReader[];
  /** Why the chain is not read, as a clause; null if it is. */
  refuses(chain: Chain): string | null;
  /** For a chain that is not refused. */
  of(chain: Chain): ChainReader;
}

export function createChains(all: readonly ChainReader[]): Chains {
  const find = ({ slug }: Chain): ChainReader | undefined =>
    all.find(({ deployment }) => deployment.chain.slug === slug);

  function refuses(chain: Chain): string | null {
    if (find(chain)) return null;
    return findDeployment(chain) ? `the operator has not set ${urlVariable(chain)}` : `it does not read ${chain.name}`;
  }

  return {
    all,
    refuses,
    of(chain) {
      const reader = find(chain);
      if (reader) return reader;
      const message = `No node is configured for ${chain.name}: ${refuses(chain)}.`;
      throw new GatewayError('SOURCE_NOT_CONFIGURED', message, { source: SOURCE });
    },
  };
}
