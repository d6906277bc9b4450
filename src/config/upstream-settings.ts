import type { Setting } from './setting.ts';

export const UPSTREAM_SETTINGS: readonly Setting<unknown>[] = [];
