import { ZERO_ADDRESS } from '../../domain/address.ts';
import { HOUR_MS } from '../../domain/time.ts';
import { DYNAMIC_FEE_FLAG } from '../../domain/uniswap/fees.ts';
import { poolId } from '../../domain/uniswap/pool-id.ts';
import { inventAddress } from './addresses.ts';
import { blockAt, timeOfBlock } from './blocks.ts';
import type { Chance } from './chance.ts';
import { isWellKnown } from './tokens.ts';
import type { WorldPool, WorldToken } from './world.ts';

const PROTOCOLS = {
  'uniswap-v4': { name: 'Uniswap V4', kind: 'V4' },
  'uniswap-v3': { name: 'Uniswap V3', kind: 'V3' },
  'uniswap-v2': { name: 'Uniswap V2', kind: 'OTHER' },
  'pancakeswap-v3': { name: 'PancakeSwap V3', kind: 'V3' },
  'aerodrome-v3': { name: 'Aerodrome Slipstream', kind: 'SLIPSTREAM' },
  'quickswap-v4': { name: 'QuickSwap V4', kind: 'ALGEBRA' },
  raydium: { name: 'Raydium', kind: 'OTHER' },
  dodo: { name: 'DODO', kind: 'OTHER' },
} as const;

type ProtocolSlug = keyof typeof PROTOCOLS;

interface Extras {
  readonly address?: string;
  readonly hook?: string;
}

type Row = [chain: string, protocol: ProtocolSlug, base: string, quote: string, fee: number, extras?: Extras];

/** Its low bits ask for `beforeInitialize`, `beforeSwap` and `afterSwap`. It sets a dynamic fee. */
const FEE_HOOK = '0x5a1d00000000000000000000000000000000a0c0';

const MAJOR_POOLS: readonly Row[] = [
  ['ethereum', 'uniswap-v3', 'WETH', 'USDC', 500, { address: '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640' }],
  ['ethereum', 'uniswap-v4', 'ETH', 'USDC', 500],
  ['ethereum', 'uniswap-v4', 'WBTC', 'USDC', 3000],
  ['ethereum', 'uniswap-v4', 'USDC', 'USDT', 100],
  ['ethereum', 'uniswap-v4', 'ETH', 'USDT', 1700, { hook: FEE_HOOK }],
  ['ethereum', 'uniswap-v3', 'WBTC', 'WETH', 3000],
  ['ethereum', 'uniswap-v3', 'DAI', 'USDC', 100],
  ['ethereum', 'uniswap-v4', 'UNI', 'ETH', 3000],
  ['ethereum', 'uniswap-v3', 'LINK', 'WETH', 3000],
  ['ethereum', 'uniswap-v2', 'PEPE', 'WETH', 3000],
  ['ethereum', 'uniswap-v4', 'MOTE', 'ETH', 10_000],
  ['ethereum', 'uniswap-v2', 'DUST', 'WETH', 3000],
  ['base', 'aerodrome-v3', 'WETH', 'USDC', 500],
  ['base', 'pancakeswap-v3', 'cbBTC', 'USDC', 500],
  ['base', 'quickswap-v4', 'cbBTC', 'WETH', 450],
  ['unichain', 'uniswap-v4', 'WETH', 'USDC', 500],
  ['polygon', 'uniswap-v3', 'WETH', 'USDC', 500],
  ['solana', 'raydium', 'SOL', 'USDC', 2500],
  ['solana', 'raydium', 'BONK', 'SOL', 2500],
  ['defi-oracle-meta', 'dodo', 'WETH', 'cUSDT', 3000],
  ['defi-oracle-meta', 'dodo', 'cUSDC', 'cUSDT', 100],
  ['all-mainnet', 'uniswap-v2', 'WETH', 'AUSDT', 3000],
];

type Venue = [protocol: ProtocolSlug, quote: string];

/** Where each of the other tokens of a chain has a pool, in turns. */
const VENUES: Readonly<Record<string, readonly Venue[]>> = {
  ethereum: [
    ['uniswap-v4', 'ETH'],
    ['uniswap-v4', 'USDC'],
    ['uniswap-v4', 'WETH'],
    ['uniswap-v4', 'ETH'],
  ],
  base: [
    ['aerodrome-v3', 'WETH'],
    ['uniswap-v3', 'USDC'],
  ],
  solana: [['raydium', 'SOL']],
  'defi-oracle-meta': [['dodo', 'cUSDT']],
};

const FIRST_POOL_MS = Date.UTC(2025, 1, 1);

export function createPools(chance: Chance, tokens: readonly WorldToken[]): WorldPool[] {
  function find(slug: string, symbol: string): WorldToken {
    const found = tokens.find((token) => token.chain.slug === slug && token.symbol === symbol);
    if (!found) throw new Error(`The world has no ${symbol} on ${slug}.`);
    return found;
  }

  const pools: WorldPool[] = [];
  function add(slug: ProtocolSlug, base: WorldToken, quote: WorldToken, fee: number, extras: Extras = {}): void {
    const { chain } = base;
    const { name, kind } = PROTOCOLS[slug];
    const [token0, token1] = chain.evmChainId !== null && quote.address < base.address ? [quote, base] : [base, quote];
    const tickSpacing = fee === 100 ? 1 : Math.round(fee / 50);
    const { hook = null } = extras;
    const key = {
      currency0: token0.address,
      currency1: token1.address,
      fee: hook ? DYNAMIC_FEE_FLAG : fee,
      tickSpacing,
      hooks: hook ?? ZERO_ADDRESS,
    };
    const createdBlock = blockAt(chain, FIRST_POOL_MS + pools.length * 53 * HOUR_MS);
    pools.unshift({
      chain,
      address: extras.address ?? (kind === 'V4' ? poolId(key) : inventAddress(chance, chain, 'pool', pools.length)),
      kind,
      protocol: { slug, name },
      major: isWellKnown(base),
      token0,
      token1,
      base,
      quote,
      fee,
      dynamicFee: hook !== null || kind === 'ALGEBRA',
      tickSpacing,
      hook,
      createdBlock,
      createdAtMs: timeOfBlock(chain, createdBlock),
    });
  }

  for (const [slug, protocol, base, quote, fee, extras] of MAJOR_POOLS) {
    add(protocol, find(slug, base), find(slug, quote), fee, extras);
  }
  for (const [i, token] of tokens.filter((entry) => !isWellKnown(entry)).entries()) {
    const { slug } = token.chain;
    const venue = VENUES[slug]?.[i % VENUES[slug].length];
    if (venue) add(venue[0], token, find(slug, venue[1]), chance.pick([3000, 10_000], 'fee', i));
    if (slug === 'ethereum' && i % 3 === 0) add('uniswap-v3', token, find(slug, 'WETH'), 10_000);
  }
  return pools;
}
