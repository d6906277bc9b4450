import { type Setting, setting, type ValueType } from './setting.ts';
import { integer, listOf, oneOf } from './value-types.ts';

const FAST_PATH_NAMES = [
  'direct-http',
  'candle-text',
  'response-cache',
  'shared-events',
  'direct-frames',
  'prepared-queries',
] as const;
export type FastPath = (typeof FAST_PATH_NAMES)[number];

const names = listOf(oneOf(FAST_PATH_NAMES));
const namesOrOff: ValueType<readonly FastPath[]> = {
  wanted: `off, or ${names.wanted}`,
  parse: (text) => (text.toLowerCase() === 'off' ? [] : names.parse(text)),
};

export const FAST_PATHS = setting({
  name: 'FAST_PATHS',
  description: 'The short cuts that are on, or `off`. None changes an answer, so turn one off only to rule it out.',
  type: namesOrOff,
  default: FAST_PATH_NAMES.join(','),
});

export const RESPONSE_CACHE_MB = setting({
  name: 'RESPONSE_CACHE_MB',
  description: 'Memory for whole responses to queries. As much again may hold the text of single candles.',
  type: integer(1, 16_384),
  default: '64',
});

export const FAST_PATH_SETTINGS: readonly Setting<unknown>[] = [FAST_PATHS, RESPONSE_CACHE_MB];
