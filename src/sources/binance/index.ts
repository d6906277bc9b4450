import type { SourceDefinition } from '../source.ts';

export const binance: SourceDefinition = {
  name: 'BINANCE',
  label: 'Binance',
  key: 'none',
  baseUrl: 'https://api.binance.com',
  socketUrl: 'wss://stream.binance.com:9443/ws',
  create: () => ({ probes: [] }),
};
