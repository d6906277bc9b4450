import type { SourceDefinition } from '../source.ts';

export const kline: SourceDefinition = {
  name: 'KLINE',
  label: 'K-Line',
  key: 'required',
  baseUrl: 'https://api.gelabs.org/kline/api/v1',
  create: () => ({ probes: [] }),
};
