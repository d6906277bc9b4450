import type { Chain } from '../../../domain/chains.ts';
import type { Protocol } from '../../../domain/onchain.ts';
import { kebabCase, protocolSlug } from '../../../domain/protocols.ts';

const VERSION = /(?:^|-)v\d/;

function withoutChain(chain: Chain, slug: string): string {
  const { geckoNetwork = '', coingeckoPlatform = '' } = chain.spellings;
  const suffixes = [coingeckoPlatform, geckoNetwork, chain.slug].map((name) => `-${kebabCase(name)}`);
  const suffix = suffixes.find((ending) => slug.endsWith(ending));
  return suffix ? slug.slice(0, -suffix.length) : slug;
}

/**
 * Dex ids follow no pattern: `uniswap_v3`, `uniswap-v3-base` and `uniswap-bsc` are all the protocol `uniswap-v3`. Where
 * the id lacks the version, the name has it, as in "Uniswap V3 (BSC)".
 */
export function protocolOfDex(chain: Chain, dexId: string, name: string | undefined): Protocol | undefined {
  const fromId = withoutChain(chain, kebabCase(dexId.slice(0, 100)));
  if (!fromId) return undefined;
  const fromName = kebabCase(name?.replace(/\(.*/, '') ?? '');
  const addsVersion = !VERSION.test(fromId) && fromName.replace(/-v\d+$/, '') === fromId && fromName !== fromId;
  if (!addsVersion) return { slug: protocolSlug(fromId), name };
  return { slug: protocolSlug(fromName), name, versionlessSlug: protocolSlug(fromId) };
}
