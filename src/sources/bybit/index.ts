import type { SourceDefinition } from '../source.ts';

export const bybit: SourceDefinition = {
  name: 'BYBIT',
  label: 'Bybit',
  key: 'none',
  baseUrl: 'https://api.bybit.com',
  socketUrl: 'wss://stream.bybit.com/v5/public/spot',
  create: () => ({ probes: [] }),
};
