import type { Setting } from './setting.ts';

export const ONCHAIN_SETTINGS: readonly Setting<unknown>[] = [];
