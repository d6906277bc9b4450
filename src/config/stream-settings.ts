import { type Setting, setting } from './setting.ts';
import { integer } from './value-types.ts';

export const STREAM_LINGER_SECONDS = setting({
  name: 'STREAM_LINGER_SECONDS',
  description: 'How long a live candle feed stays open after its last subscriber left, so that a reload finds it warm.',
  type: integer(0, 3600),
  default: '2',
});

export const STREAM_SILENCE_SECONDS = setting({
  name: 'STREAM_SILENCE_SECONDS',
  description:
    "How long a vendor's socket may push nothing for a series before REST is asked whether the market is quiet or " +
    'the socket is stuck. While the market stays quiet, the wait grows to four times this.',
  type: integer(1, 3600),
  default: '15',
});

export const STREAM_MAX_UNREAD = setting({
  name: 'STREAM_MAX_UNREAD',
  description:
    'How many live candles may wait for one subscriber before it is dropped as too slow. A backfill does not count.',
  type: integer(2, 1_000_000),
  default: '5000',
});

export const STREAM_SETTINGS: readonly Setting<unknown>[] = [
  STREAM_LINGER_SECONDS,
  STREAM_SILENCE_SECONDS,
  STREAM_MAX_UNREAD,
];
