import { badInput, quoted } from './errors.ts';
import { countTypos, loosely } from './spelling.ts';

/** What vendors call a chain. One without a spelling there is not served by that vendor. */
export interface ChainSpellings {
  /** GeckoTerminal's network slug, which K-Line's market routes use too. */
  readonly geckoNetwork?: string;
  /** CoinGecko's asset platform id. */
  readonly coingeckoPlatform?: string;
  /** The transfer monitor numbers Solana, Tron and Bitcoin 1, like Ethereum, so only the pair names a chain. */
  readonly transfers?: { readonly type: string; readonly id: number };
}

export interface Chain {
  readonly slug: string;
  readonly name: string;
  /** EIP-155 id, which is how K-Line's candles, hydric, LP Intelligence and Token Aggregation name a chain. */
  readonly evmChainId: number | null;
  readonly addressFormat: 'evm' | 'base58' | 'move' | 'bitcoin' | 'opaque';
  readonly explorerUrl: string | null;
  readonly spellings: ChainSpellings;
}

type Row = [slug: string, name: string, explorer: string | null, gecko?: string, platform?: string];

const MONITORED = ['ethereum', 'bsc', 'polygon', 'arbitrum', 'optimism', 'base', 'solana', 'tron', 'bitcoin'];

function chain(kind: number | Chain['addressFormat'], ...[slug, name, explorer, gecko, platform]: Row): Chain {
  const evmChainId = typeof kind === 'number' ? kind : null;
  return {
    slug,
    name,
    evmChainId,
    addressFormat: typeof kind === 'number' ? 'evm' : kind,
    explorerUrl: explorer && `https://${explorer}`,
    spellings: {
      geckoNetwork: gecko,
      coingeckoPlatform: platform,
      transfers: MONITORED.includes(slug) ? { type: slug, id: evmChainId ?? 1 } : undefined,
    },
  };
}

export const CHAINS: readonly Chain[] = [
  chain(1, 'ethereum', 'Ethereum', 'etherscan.io', 'eth', 'ethereum'),
  chain(10, 'optimism', 'OP Mainnet', 'optimistic.etherscan.io', 'optimism', 'optimistic-ethereum'),
  chain(14, 'flare', 'Flare', null, 'flare', 'flare-network'),
  chain(25, 'cronos', 'Cronos', 'explorer.cronos.org', 'cro', 'cronos'),
  chain(56, 'bsc', 'BNB Smart Chain', 'bscscan.com', 'bsc', 'binance-smart-chain'),
  chain(100, 'gnosis', 'Gnosis', 'gnosisscan.io', 'xdai', 'xdai'),
  chain(122, 'fuse', 'Fuse', null, 'fuse', 'fuse'),
  chain(130, 'unichain', 'Unichain', 'uniscan.xyz', 'unichain', 'unichain'),
  chain(137, 'polygon', 'Polygon', 'polygonscan.com', 'polygon_pos', 'polygon-pos'),
  chain(138, 'defi-oracle-meta', 'DeFi Oracle Meta Mainnet', 'explorer.d-bis.org'),
  chain(143, 'monad', 'Monad', null, 'monad', 'monad'),
  chain(146, 'sonic', 'Sonic', 'sonicscan.org', 'sonic', 'sonic'),
  chain(169, 'manta-pacific', 'Manta Pacific', null, 'manta-pacific', 'manta-pacific'),
  chain(204, 'opbnb', 'opBNB', null, 'opbnb', 'opbnb'),
  chain(250, 'fantom', 'Fantom', null, 'ftm', 'fantom'),
  chain(252, 'fraxtal', 'Fraxtal', null, 'fraxtal', 'fraxtal'),
  chain(288, 'boba', 'Boba Network', null, 'boba', 'boba'),
  chain(324, 'zksync', 'ZKsync Era', 'explorer.zksync.io', 'zksync', 'zksync'),
  chain(369, 'pulsechain', 'PulseChain', null, 'pulsechain', 'pulsechain'),
  chain(480, 'world-chain', 'World Chain', 'worldscan.org', 'world-chain', 'world-chain'),
  chain(747, 'flow-evm', 'Flow EVM', null, 'flow-evm', 'flow-evm'),
  chain(988, 'stable', 'Stable', null, 'stable', 'stable'),
  chain(999, 'hyperevm', 'HyperEVM', null, 'hyperevm', 'hyperevm'),
  chain(1088, 'metis', 'Metis', null, 'metis', 'metis-andromeda'),
  chain(1101, 'polygon-zkevm', 'Polygon zkEVM', null, 'polygon-zkevm', 'polygon-zkevm'),
  chain(1116, 'core', 'Core', null, 'core', 'core'),
  chain(1135, 'lisk', 'Lisk', null, 'lisk', 'lisk'),
  chain(1284, 'moonbeam', 'Moonbeam', null, 'glmr', 'moonbeam'),
  chain(1285, 'moonriver', 'Moonriver', null, 'movr', 'moonriver'),
  chain(1329, 'sei', 'Sei', null, 'sei-evm', 'sei-v2'),
  chain(1868, 'soneium', 'Soneium', null, 'soneium', 'soneium'),
  chain(2020, 'ronin', 'Ronin', null, 'ronin', 'ronin'),
  chain(2222, 'kava', 'Kava', null, 'kava', 'kava'),
  chain(2741, 'abstract', 'Abstract', null, 'abstract', 'abstract'),
  chain(2818, 'morph', 'Morph', null, 'morph-l2', 'morph-l2'),
  chain(4326, 'megaeth', 'MegaETH', null, 'megaeth', 'megaeth'),
  chain(4663, 'robinhood', 'Robinhood Chain', null, 'robinhood', 'robinhood'),
  chain(5000, 'mantle', 'Mantle', null, 'mantle', 'mantle'),
  chain(8453, 'base', 'Base', 'basescan.org', 'base', 'base'),
  chain(9745, 'plasma', 'Plasma', null, 'plasma', 'plasma'),
  chain(33139, 'apechain', 'ApeChain', null, 'apechain', 'apechain'),
  chain(34443, 'mode', 'Mode', null, 'mode', 'mode'),
  chain(42161, 'arbitrum', 'Arbitrum One', 'arbiscan.io', 'arbitrum', 'arbitrum-one'),
  chain(42170, 'arbitrum-nova', 'Arbitrum Nova', null, 'arbitrum_nova', 'arbitrum-nova'),
  chain(42220, 'celo', 'Celo', 'celoscan.io', 'celo', 'celo'),
  chain(43114, 'avalanche', 'Avalanche C-Chain', 'snowtrace.io', 'avax', 'avalanche'),
  chain(48900, 'zircuit', 'Zircuit', null, 'zircuit', 'zircuit'),
  chain(57073, 'ink', 'Ink', null, 'ink', 'ink'),
  chain(59144, 'linea', 'Linea', null, 'linea', 'linea'),
  chain(80094, 'berachain', 'Berachain', null, 'berachain', 'berachain'),
  chain(81457, 'blast', 'Blast', null, 'blast', 'blast'),
  chain(534352, 'scroll', 'Scroll', 'scrollscan.com', 'scroll', 'scroll'),
  chain(651940, 'all-mainnet', 'ALL Mainnet', null),
  chain(747474, 'katana', 'Katana', null, 'katana', 'katana'),
  chain(1313161554, 'aurora', 'Aurora', null, 'aurora', 'aurora'),
  {
    ...chain(11155111, 'sepolia', 'Sepolia', 'sepolia.etherscan.io'),
    spellings: { transfers: { type: 'ethereum', id: 11155111 } },
  },
  chain('base58', 'solana', 'Solana', 'solscan.io', 'solana', 'solana'),
  chain('move', 'sui', 'Sui', 'suiscan.xyz', 'sui-network', 'sui'),
  chain('move', 'aptos', 'Aptos', 'explorer.aptoslabs.com', 'aptos', 'aptos'),
  chain('move', 'starknet', 'Starknet', 'starkscan.co', 'starknet-alpha', 'starknet'),
  chain('base58', 'tron', 'Tron', 'tronscan.org', 'tron', 'tron'),
  chain('opaque', 'ton', 'TON', null, 'ton', 'the-open-network'),
  chain('bitcoin', 'bitcoin', 'Bitcoin', 'mempool.space'),
];

const BY_NAME: ReadonlyMap<string, Chain> = new Map(
  CHAINS.flatMap((entry) => {
    const { geckoNetwork, coingeckoPlatform } = entry.spellings;
    const ids = entry.evmChainId === null ? [] : [`${entry.evmChainId}`, `eip155:${entry.evmChainId}`];
    return [entry.slug, geckoNetwork, coingeckoPlatform, ...ids].flatMap((name) => (name ? [[name, entry]] : []));
  }),
);

/** By slug, EVM id, CAIP-2 id, GeckoTerminal network or CoinGecko platform, in any letter case. */
export function findChain(reference: string | number): Chain | undefined {
  return BY_NAME.get(String(reference).trim().toLowerCase());
}

/** What people and wallet libraries call a chain, beyond its slug, its name and the vendors' spellings. */
const NICKNAMES: Readonly<Record<string, readonly string[]>> = {
  ethereum: ['mainnet', 'ether', 'homestead'],
  optimism: ['op'],
  bsc: ['bnb'],
  polygon: ['matic', 'pol'],
  arbitrum: ['arb', 'arb1'],
  avalanche: ['avax c-chain'],
  gnosis: ['gno'],
  metis: ['andromeda'],
  'manta-pacific': ['manta'],
  berachain: ['bera'],
  sepolia: ['ethereum sepolia', 'sepolia testnet'],
  solana: ['sol'],
  tron: ['trx'],
  bitcoin: ['btc'],
};

const BY_LOOSE_NAME: ReadonlyMap<string, Chain> = new Map(
  CHAINS.flatMap((entry) => {
    const { geckoNetwork, coingeckoPlatform } = entry.spellings;
    const names = [entry.slug, entry.name, geckoNetwork, coingeckoPlatform, ...(NICKNAMES[entry.slug] ?? [])];
    return names.flatMap((name) => (name ? [[loosely(name), entry]] : []));
  }),
);

/** Like `findChain`, and also by a wallet's hexadecimal id, a name or a nickname. */
export function findTypedChain(text: string): Chain | undefined {
  const hexId = /^(?:eip155:)?(0x[\da-f]{1,13})$/i.exec(text)?.[1];
  const typed = loosely(text);
  return (
    findChain(hexId ? Number(hexId) : text) ??
    BY_LOOSE_NAME.get(typed) ??
    BY_LOOSE_NAME.get(typed.replace(/(?:mainnet|network|chain|chainmainnet)$/, ''))
  );
}

/** Throws `BAD_USER_INPUT` for a chain that `findTypedChain` does not find. */
export function parseChain(reference: string | number): Chain {
  const text = String(reference).trim();
  const found = findTypedChain(text);
  if (found) return found;

  const typed = loosely(text);
  const near = [...BY_LOOSE_NAME].filter(([name]) => name.length > 3 && countTypos(name, typed, 1) <= 1);
  const slugs = [...new Set(near.map(([, { slug }]) => slug))].join(' or ');
  const hint = slugs ? `Did you mean ${slugs}? ` : '';
  throw badInput(`Unknown chain ${quoted(text)}. ${hint}Use a slug or an EVM id from the \`chains\` query.`);
}
