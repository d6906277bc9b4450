import { ZERO_ADDRESS } from '../../domain/address.ts';
import { parseChain } from '../../domain/chains.ts';
import { decimal } from '../../domain/decimal.ts';
import { inventAddress } from './addresses.ts';
import { assetOf } from './assets.ts';
import type { Chance } from './chance.ts';
import type { WorldToken } from './world.ts';

type Row = [symbol: string, name: string, decimals: number, asset: string, address?: string];

const OP_STACK_WETH = '0x4200000000000000000000000000000000000006';
const ETHEREUM_WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';

/** Well-known tokens sit at their real addresses, so that a query written on the sandbox also works live. */
const WELL_KNOWN: Readonly<Record<string, readonly Row[]>> = {
  ethereum: [
    ['ETH', 'Ether', 18, 'ETH', ZERO_ADDRESS],
    ['WETH', 'Wrapped Ether', 18, 'ETH', ETHEREUM_WETH],
    ['USDC', 'USD Coin', 6, 'USDC', '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48'],
    ['USDT', 'Tether USD', 6, 'USDT', '0xdac17f958d2ee523a2206206994597c13d831ec7'],
    ['DAI', 'Dai Stablecoin', 18, 'DAI', '0x6b175474e89094c44da98b954eedeac495271d0f'],
    ['WBTC', 'Wrapped BTC', 8, 'BTC', '0x2260fac5e5542a773aa44fbcfedf7c193bc2c599'],
    ['UNI', 'Uniswap', 18, 'UNI', '0x1f9840a85d5af5bf1d1762f925bdaddc4201f984'],
    ['LINK', 'ChainLink Token', 18, 'LINK', '0x514910771af9ca656af840dff83e8264ecf986ca'],
    ['PEPE', 'Pepe', 18, 'PEPE', '0x6982508145454ce325ddbe47a25d4ec3d2311933'],
    ['MOTE', 'Mote', 18, 'MOTE'],
    ['DUST', 'Dust', 18, 'DUST'],
  ],
  base: [
    ['WETH', 'Wrapped Ether', 18, 'ETH', OP_STACK_WETH],
    ['USDC', 'USD Coin', 6, 'USDC', '0x833589fcd6edb6e08f4c7c32d4f71b54bda02913'],
    ['cbBTC', 'Coinbase Wrapped BTC', 8, 'BTC'],
  ],
  unichain: [
    ['WETH', 'Wrapped Ether', 18, 'ETH', OP_STACK_WETH],
    ['USDC', 'USD Coin', 6, 'USDC'],
  ],
  polygon: [
    ['WETH', 'Wrapped Ether', 18, 'ETH'],
    ['USDC', 'USD Coin', 6, 'USDC'],
  ],
  solana: [
    ['SOL', 'Wrapped SOL', 9, 'SOL', 'So11111111111111111111111111111111111111112'],
    ['USDC', 'USD Coin', 6, 'USDC', 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v'],
    ['BONK', 'Bonk', 5, 'BONK'],
  ],
  'defi-oracle-meta': [
    ['WETH', 'Wrapped Ether', 18, 'ETH', ETHEREUM_WETH],
    ['cUSDT', 'Compliant Tether USD', 6, 'USDT'],
    ['cUSDC', 'Compliant USD Coin', 6, 'USDC'],
  ],
  'all-mainnet': [
    ['WETH', 'Wrapped Ether', 18, 'ETH', ETHEREUM_WETH],
    ['AUSDT', 'Alltra USD', 18, 'USDT'],
  ],
};

/** What token contracts really get up to, by asset. */
const HOSTILE: Readonly<Record<string, Partial<WorldToken>>> = {
  MARKUP: { symbol: '<b>XSS</b>', name: '<img src=x onerror=alert(1)>', logoUrl: 'javascript:alert(1)' },
  PADDED: { symbol: 'PAD\0\0\0\0\0', name: 'Padded\0\0\0\0\0\0\0\0\0\0' },
  HUGE: { name: 'Huge '.repeat(2000) },
  NAMELESS: { symbol: null, name: null, decimals: null, logoUrl: null },
  ABSURD: { decimals: 255 },
  NOPRICE: { priced: false },
};

const FIRST_WORDS = ['Amber', 'Birch', 'Cinder', 'Dune', 'Ember', 'Fjord', 'Grove', 'Harbor'];
const SECOND_WORDS = ['Labs', 'Vault', 'Network', 'Finance', 'Cat', 'Bridge', 'Yield', 'Oracle'];

export function isWellKnown(token: WorldToken): boolean {
  return WELL_KNOWN[token.chain.slug]?.some(([, , , asset]) => asset === token.asset) ?? false;
}

export function createTokens(chance: Chance): WorldToken[] {
  function token(slug: string, [symbol, name, decimals, asset, knownAddress]: Row): WorldToken {
    const chain = parseChain(slug);
    const address = knownAddress ?? inventAddress(chance, chain, symbol);
    const { dailyVolumeUsd, typicalUsd } = assetOf(chance, asset);
    const totalSupply = decimal(((dailyVolumeUsd * 40) / typicalUsd).toPrecision(4));
    const logoUrl = `https://logos.example/${slug}/${address}.png`;
    return { chain, address, asset, symbol, name, decimals, logoUrl, priced: true, totalSupply };
  }

  const invented = FIRST_WORDS.flatMap((first) =>
    SECOND_WORDS.map((second): Row => {
      const symbol = `${first.slice(0, 3)}${second[0]}`.toUpperCase();
      return [symbol, `${first} ${second}`, chance.pick([18, 18, 18, 9, 6], 'decimals', symbol), symbol];
    }),
  );

  return [
    ...Object.entries(WELL_KNOWN).flatMap(([slug, rows]) => rows.map((row) => token(slug, row))),
    ...invented.map((row) => token('ethereum', row)),
    ...['base', 'solana', 'defi-oracle-meta'].flatMap((slug, i) =>
      invented.slice(i * 6, i * 6 + 6).map((row) => token(slug, row)),
    ),
    ...Object.entries(HOSTILE).map(([asset, traits]) => ({
      ...token('ethereum', [asset, asset.toLowerCase(), 18, asset]),
      ...traits,
    })),
  ];
}

/** What the token's contract counts in, whatever it reports. */
export function trueDecimals({ decimals }: WorldToken): number {
  return decimals === null || decimals > 36 ? 18 : decimals;
}
