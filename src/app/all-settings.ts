import { CANDLE_SETTINGS } from '../config/candle-settings.ts';
import { FAST_PATH_SETTINGS } from '../config/fast-path-settings.ts';
import { ONCHAIN_SETTINGS } from '../config/onchain-settings.ts';
import { SERVER_SETTINGS } from '../config/server-settings.ts';
import type { Setting } from '../config/setting.ts';
import { STREAM_SETTINGS } from '../config/stream-settings.ts';
import { UPSTREAM_SETTINGS } from '../config/upstream-settings.ts';
import { SOURCE_DEFINITIONS } from '../sources/registry.ts';
import { SOURCES, settingsOf } from '../sources/source-settings.ts';

export interface SettingGroup {
  readonly title: string;
  readonly settings: readonly Setting<unknown>[];
}

export const SETTING_GROUPS: readonly SettingGroup[] = [
  { title: 'Server', settings: SERVER_SETTINGS },
  { title: 'Speed', settings: FAST_PATH_SETTINGS },
  { title: 'Data', settings: [SOURCES, ...CANDLE_SETTINGS, ...STREAM_SETTINGS, ...ONCHAIN_SETTINGS] },
  { title: 'Upstream requests and Redis', settings: UPSTREAM_SETTINGS },
  ...SOURCE_DEFINITIONS.map((definition) => ({ title: definition.label, settings: settingsOf(definition) })),
].filter(({ settings }) => settings.length > 0);

export const ALL_SETTINGS: readonly Setting<unknown>[] = SETTING_GROUPS.flatMap(({ settings }) => settings);
