import type { SourceDefinition } from '../source.ts';

export const lpIntelligence: SourceDefinition = {
  name: 'LP_INTELLIGENCE',
  label: 'LP Intelligence',
  key: 'required',
  baseUrl: 'https://api.lp-intelligence.com/api/v1',
  create: () => ({ probes: [] }),
};
