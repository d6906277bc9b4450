import type { SourceDefinition } from '../source.ts';

export const tokenAggregation: SourceDefinition = {
  name: 'TOKEN_AGGREGATION',
  label: 'Token Aggregation',
  key: 'none',
  baseUrl: 'https://explorer.d-bis.org/token-aggregation',
  create: () => ({ probes: [] }),
};
