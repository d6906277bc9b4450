import type { SourceDefinition } from '../source.ts';

export const moxie: SourceDefinition = {
  name: 'MOXIE',
  label: 'MoxieMetrx',
  key: 'required',
  baseUrl: 'https://api.moxiemetrx.com',
  create: () => ({ probes: [] }),
};
