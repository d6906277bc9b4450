import {
  createSettings,
  type Environment,
  optionalSetting,
  type Setting,
  type Settings,
  StartupError,
  setting,
  type ValueType,
} from '../../config/setting.ts';
import { integer, listOf, url } from '../../config/value-types.ts';
import { type Chain, findTypedChain } from '../../domain/chains.ts';
import { quoted } from '../../domain/errors.ts';
import { DEPLOYMENTS, type Deployment, findDeployment } from '../../domain/uniswap/deployments.ts';

export const SOURCE = 'RPC';

const PUBLIC_NODES: Readonly<Record<string, string>> = {
  ethereum: 'https://ethereum.reth.rs/rpc',
  base: 'https://mainnet.base.org',
  arbitrum: 'https://arb1.arbitrum.io/rpc',
  optimism: 'https://mainnet.optimism.io',
  polygon: 'https://polygon.drpc.org',
  bsc: 'https://56.rpc.thirdweb.com',
  unichain: 'https://mainnet.unichain.org',
};

const urlList = listOf(url('http', 'https'));
const someUrls: ValueType<string[]> = {
  wanted: urlList.wanted,
  parse: (text) => (/[^,\s]/.test(text) ? urlList.parse(text) : undefined),
};

export function urlVariable({ slug }: Chain): string {
  return `RPC_URL_${slug.toUpperCase()}`;
}

function urlSetting({ chain }: Deployment): Setting<string[] | undefined> {
  return optionalSetting({
    name: urlVariable(chain),
    description:
      `A JSON-RPC node of ${chain.name}, or a comma list of them to try in order. ` +
      `While no chain has one, the source uses ${PUBLIC_NODES[chain.slug]}.`,
    type: someUrls,
    secret: true,
  });
}

export const URL_SETTINGS = DEPLOYMENTS.map(urlSetting);

/** A node under a name that is not read would be passed over in silence, and public nodes asked instead. */
export function checkUrlVariables(environment: Environment): void {
  const { isSet } = createSettings(environment);
  for (const [name, value] of Object.entries(environment)) {
    const match = /^RPC_URL(?:_(.*))?$/i.exec(name);
    if (!match || !value?.trim() || URL_SETTINGS.some((known) => known.name === name)) continue;
    const [, suffix] = match;
    const chain = suffix ? findTypedChain(suffix.replaceAll('_', ' ')) : undefined;
    const deployment = chain && findDeployment(chain);
    const meant = deployment ? [urlSetting(deployment)] : URL_SETTINGS;
    // Beside the right name, it is another program's variable.
    if ((deployment || suffix === undefined) && meant.some(isSet)) continue;
    const names = meant.map((known) => known.name).join(', ');
    throw new StartupError(
      `${quoted(name)} is not a setting. Use ${deployment ? '' : 'one of '}${names}, or unset it.`,
    );
  }
}

export const LOG_SEARCH_REQUESTS = setting({
  name: 'RPC_LOG_SEARCH_REQUESTS',
  description:
    'The most requests that one search of logs may send to a node that caps its block range. Each covers up to ten ranges.',
  type: integer(1, 10_000),
  default: '60',
});

export interface ChainNodes {
  readonly deployment: Deployment;
  readonly urls: readonly string[];
  readonly isPublic: boolean;
}

/** The operator's nodes; the public ones only if the operator names none at all. */
export function chooseNodes(settings: Settings, simulated: boolean): ChainNodes[] {
  const isPublic = !simulated && !URL_SETTINGS.some(settings.isSet);
  return DEPLOYMENTS.flatMap((deployment) => {
    const publicUrl = PUBLIC_NODES[deployment.chain.slug];
    const urls = isPublic && publicUrl ? [publicUrl] : settings.get(urlSetting(deployment));
    return urls ? [{ deployment, urls, isPublic }] : [];
  });
}
