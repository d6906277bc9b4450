import type { Setting } from './setting.ts';

export const SERVER_SETTINGS: readonly Setting<unknown>[] = [];
