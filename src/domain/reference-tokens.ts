import { type OnchainRef, ZERO_ADDRESS } from './address.ts';

// By address, since anyone can give a token a stablecoin's symbol.

const OP_STACK_WETH = '0x4200000000000000000000000000000000000006';

/** Each chain's wrapped coin, and then its USDC, its USDT and, on Ethereum, DAI. */
const TOKENS: Readonly<Record<string, readonly [wrappedCoin: string, ...stablecoins: string[]]>> = {
  ethereum: [
    '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2',
    '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48',
    '0xdac17f958d2ee523a2206206994597c13d831ec7',
    '0x6b175474e89094c44da98b954eedeac495271d0f',
  ],
  base: [OP_STACK_WETH, '0x833589fcd6edb6e08f4c7c32d4f71b54bda02913', '0xfde4c96c8593536e31f229ea8f37b2ada2699bb2'],
  arbitrum: [
    '0x82af49447d8a07e3bd95bd0d56f35241523fbab1',
    '0xaf88d065e77c8cc2239327c5edb3a432268e5831',
    '0xfd086bc7cd5c481dcc9c85ebe478a1c0b69fcbb9',
  ],
  optimism: [OP_STACK_WETH, '0x0b2c639c533813f4aa9d7837caf62653d097ff85', '0x94b008aa00579c1307b0ef2c499ad98a8ce58e58'],
  polygon: [
    '0x0d500b1d8e8ef31e21c99d1db9a6444d3adf1270',
    '0x3c499c542cef5e3811e1192ce70d8cc03d5c3359',
    '0xc2132d05d31c914a87c6611c10748aeb04b58e8f',
  ],
  bsc: [
    '0xbb4cdb9cbd36b01bd1cbaebf2de08d9173bc095c',
    '0x8ac76a51cc950d9822d68b83fe1ad97b32cd580d',
    '0x55d398326f99059ff775485246999027b3197955',
  ],
  unichain: [OP_STACK_WETH, '0x078d782b760474a361dda0af3839290b0ef57ad6', '0x9151434b16b9763660705744891fa906f660ecc5'],
};

/** Whether it is one of the major US dollar stablecoins. */
export function isStablecoin({ chain, address }: OnchainRef): boolean {
  return TOKENS[chain.slug]?.includes(address, 1) ?? false;
}

/** Whether it is the chain's own coin, wrapped or not. */
export function isChainCoin({ chain, address }: OnchainRef): boolean {
  return address === ZERO_ADDRESS || address === TOKENS[chain.slug]?.[0];
}

/** The token whose price is this one's: the wrapped coin for the chain's coin, which has no contract. */
export function pricedAs({ chain, address }: OnchainRef): OnchainRef {
  return { chain, address: (address === ZERO_ADDRESS && TOKENS[chain.slug]?.[0]) || address };
}
