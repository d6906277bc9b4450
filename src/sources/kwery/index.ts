import type { SourceDefinition } from '../source.ts';

export const kwery: SourceDefinition = {
  name: 'KWERY',
  label: 'Kwery',
  key: 'required',
  baseUrl: 'https://kwery-api.com',
  create: () => ({ probes: [] }),
};
