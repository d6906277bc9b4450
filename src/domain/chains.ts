import { badInput, quoted } from './errors.ts';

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
  chain(25, 'cronos', 'Cronos', 'explorer.cronos.org', 'cro', 'cronos'),
  chain(56, 'bsc', 'BNB Smart Chain', 'bscscan.com', 'bsc', 'binance-smart-chain'),
  chain(100, 'gnosis', 'Gnosis', 'gnosisscan.io', 'xdai', 'xdai'),
  chain(130, 'unichain', 'Unichain', 'uniscan.xyz'),
  chain(137, 'polygon', 'Polygon', 'polygonscan.com', 'polygon_pos', 'polygon-pos'),
  chain(138, 'defi-oracle-meta', 'DeFi Oracle Meta Mainnet', 'explorer.d-bis.org'),
  chain(143, 'monad', 'Monad', null),
  chain(250, 'fantom', 'Fantom', null, 'ftm', 'fantom'),
  chain(324, 'zksync', 'ZKsync Era', 'explorer.zksync.io', 'zksync', 'zksync'),
  chain(369, 'pulsechain', 'PulseChain', null, 'pulsechain', 'pulsechain'),
  chain(999, 'hyperevm', 'HyperEVM', null),
  chain(8453, 'base', 'Base', 'basescan.org', 'base', 'base'),
  chain(9745, 'plasma', 'Plasma', null),
  chain(42161, 'arbitrum', 'Arbitrum One', 'arbiscan.io', 'arbitrum', 'arbitrum-one'),
  chain(42220, 'celo', 'Celo', 'celoscan.io', 'celo', 'celo'),
  chain(43114, 'avalanche', 'Avalanche C-Chain', 'snowtrace.io', 'avax', 'avalanche'),
  chain(534352, 'scroll', 'Scroll', 'scrollscan.com'),
  chain(651940, 'all-mainnet', 'ALL Mainnet', null),
  {
    ...chain(11155111, 'sepolia', 'Sepolia', 'sepolia.etherscan.io'),
    spellings: { transfers: { type: 'ethereum', id: 11155111 } },
  },
  chain('base58', 'solana', 'Solana', 'solscan.io', 'solana', 'solana'),
  chain('move', 'sui', 'Sui', 'suiscan.xyz', 'sui-network', 'sui'),
  chain('move', 'aptos', 'Aptos', 'explorer.aptoslabs.com', 'aptos', 'aptos'),
  chain('base58', 'tron', 'Tron', 'tronscan.org'),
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

export function parseChain(reference: string | number): Chain {
  const found = findChain(reference);
  if (found) return found;
  throw badInput(`Unknown chain ${quoted(String(reference))}. Use a slug or an EVM id from the \`chains\` query.`);
}
