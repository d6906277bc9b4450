import { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import * as wire from '../shared/wire.ts';
import { readBars } from './bars.ts';
import type { SeriesId } from './naming.ts';

const PUSH = z.looseObject({
  chain_type: z.string().nullish(),
  chain_id: wire.integer.nullish(),
  pool_address: z.string(),
  token: z.string(),
  interval: z.string(),
});

const FRAME = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ohlcv'), data: PUSH }),
  z.object({
    type: z.literal('subscribed'),
    id: z.string(),
    code: z.literal(0),
    data: z.object({ intervals: z.array(z.string()) }),
  }),
  z.object({ type: z.literal('error'), id: z.string() }),
]);

export type Frame =
  | { readonly kind: 'bar'; readonly interval: string; readonly bar: SourceBar; isOf(series: SeriesId): boolean }
  /** The answer to a command, with the intervals that the vendor took. None if it refused. */
  | { readonly kind: 'answer'; readonly id: string; readonly intervals: readonly string[] };

/** Null for a frame that asks for nothing. Throws on a push that cannot be read, since a candle may be lost with it. */
export function readFrame(message: unknown): Frame | null {
  const type = wire.vendorText(message, 'type');
  const frame = type === 'ohlcv' ? wire.decode('KLINE', FRAME, message) : FRAME.safeParse(message).data;
  if (!frame) return null;
  if (frame.type !== 'ohlcv') {
    return { kind: 'answer', id: frame.id, intervals: frame.type === 'error' ? [] : frame.data.intervals };
  }
  const push = frame.data;
  // An odd push is left to the REST check of its period, which warns of it.
  const [bar] = readBars([push], push.interval).bars;
  // A push may name no chain, and may have lost the case of a Solana address.
  const isOf = (series: SeriesId): boolean =>
    push.token === series.token &&
    push.pool_address.toLowerCase() === series.pool_address.toLowerCase() &&
    (push.chain_id ?? series.chain_id) === series.chain_id &&
    (push.chain_type ?? series.chain_type) === series.chain_type;
  return bar ? { kind: 'bar', interval: push.interval, bar, isOf } : null;
}
