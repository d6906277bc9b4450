import type { SourceDefinition } from '../source.ts';

export const okx: SourceDefinition = {
  name: 'OKX',
  label: 'OKX',
  key: 'none',
  baseUrl: 'https://openapi.okx.com',
  socketUrl: 'wss://ws.okx.com:8443/ws/v5/business',
  create: () => ({ probes: [] }),
};
