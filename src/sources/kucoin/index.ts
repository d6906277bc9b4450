import type { SourceDefinition } from '../source.ts';

export const kucoin: SourceDefinition = {
  name: 'KUCOIN',
  label: 'KuCoin',
  key: 'none',
  baseUrl: 'https://api.kucoin.com',
  create: () => ({ probes: [] }),
};
