import type { SourceName } from '../domain/source-name.ts';
import { builder } from './builder.ts';

const VALUES: { readonly [Name in SourceName]: { value: Name; description: string } } = {
  BINANCE: { value: 'BINANCE', description: 'Binance spot markets.' },
  BYBIT: { value: 'BYBIT', description: 'Bybit spot markets.' },
  KUCOIN: { value: 'KUCOIN', description: 'KuCoin spot markets.' },
  OKX: { value: 'OKX', description: 'OKX spot markets.' },
  KWERY: { value: 'KWERY', description: 'Kwery: spot, perpetual, oracle and prediction-market candles.' },
  MOXIE: { value: 'MOXIE', description: 'MoxieMetrx: coins priced in African currencies.' },
  KLINE: { value: 'KLINE', description: 'K-Line: pool candles, pool details, holders and coin metadata.' },
  GECKOTERMINAL: { value: 'GECKOTERMINAL', description: 'GeckoTerminal: pools, tokens, trades and pool candles.' },
  HYDRIC: { value: 'HYDRIC', description: 'hydric: concentrated-liquidity pools, their yields and tokens.' },
  LP_INTELLIGENCE: { value: 'LP_INTELLIGENCE', description: 'LP Intelligence: Uniswap v4 pools, swaps and positions.' },
  TOKEN_AGGREGATION: { value: 'TOKEN_AGGREGATION', description: 'Token Aggregation: chains 138 and 651940.' },
  TRANSFERS: { value: 'TRANSFERS', description: 'Address transfer monitoring.' },
  RPC: { value: 'RPC', description: 'The chain itself, read through a JSON-RPC node: Uniswap v2, v3 and v4.' },
};

export const Source = builder.enumType('Source', {
  description: 'A vendor or node behind the gateway.',
  values: VALUES,
});
