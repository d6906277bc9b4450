export const SOURCE_NAMES = [
  'BINANCE',
  'BYBIT',
  'KUCOIN',
  'OKX',
  'KWERY',
  'MOXIE',
  'KLINE',
  'GECKOTERMINAL',
  'HYDRIC',
  'LP_INTELLIGENCE',
  'TOKEN_AGGREGATION',
  'TRANSFERS',
  'RPC',
] as const;

export type SourceName = (typeof SOURCE_NAMES)[number];
