import type { SourceDefinition } from '../source.ts';

export const geckoterminal: SourceDefinition = {
  name: 'GECKOTERMINAL',
  label: 'GeckoTerminal',
  key: 'optional',
  baseUrl: 'https://api.geckoterminal.com/api/v2',
  create: () => ({ probes: [] }),
};
