import type { SourceDefinition } from '../source.ts';

export const hydric: SourceDefinition = {
  name: 'HYDRIC',
  label: 'hydric',
  key: 'required',
  baseUrl: 'https://api.hydric.org/v1',
  create: () => ({ probes: [] }),
};
