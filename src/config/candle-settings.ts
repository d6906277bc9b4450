import { type Setting, setting } from './setting.ts';
import { integer } from './value-types.ts';

export const CANDLE_CACHE_SIZE = setting({
  name: 'CANDLE_CACHE_SIZE',
  description:
    'The most candles kept in memory, at about 40 bytes each beyond the first 100,000. The ranges read longest ago go first.',
  type: integer(0),
  default: '1000000',
});

export const CANDLE_ROLL_UP_CALLS = setting({
  name: 'CANDLE_ROLL_UP_CALLS',
  description: 'The most upstream calls that one page of rolled-up candles may need. More is refused beforehand.',
  type: integer(1, 10_000),
  default: '60',
});

export const CANDLE_SEARCH_CALLS = setting({
  name: 'CANDLE_SEARCH_CALLS',
  description:
    'How far a page looks for candles across gaps, in upstream pages, beyond twice what it would take without gaps.',
  type: integer(1, 10_000),
  default: '16',
});

export const CANDLE_SETTINGS: readonly Setting<unknown>[] = [
  CANDLE_CACHE_SIZE,
  CANDLE_ROLL_UP_CALLS,
  CANDLE_SEARCH_CALLS,
];
