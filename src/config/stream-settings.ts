import type { Setting } from './setting.ts';

export const STREAM_SETTINGS: readonly Setting<unknown>[] = [];
