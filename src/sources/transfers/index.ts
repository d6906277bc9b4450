import type { SourceDefinition } from '../source.ts';

export const transfers: SourceDefinition = {
  name: 'TRANSFERS',
  label: 'Transfer monitor',
  key: 'required',
  baseUrl: 'https://api.gelabs.org/tx/api/v1',
  socketUrl: '/transaction/ws',
  create: () => ({ probes: [] }),
};
