'use client';

export type { CandlesSnapshot } from '../candle-store.ts';
export { useCandles, usePositions, useSwaps, useTickers } from './hooks.ts';
export { useClient, WickgateProvider, type WickgateProviderProps } from './provider.ts';
