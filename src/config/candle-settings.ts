import type { Setting } from './setting.ts';

export const CANDLE_SETTINGS: readonly Setting<unknown>[] = [];
