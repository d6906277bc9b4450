import { z } from 'zod';
import { barIn } from '../shared/exchange/fields.ts';
import type { Frame, StreamProtocol } from '../shared/exchange/stream/protocol.ts';
import { integer, orUnknown, unixMs } from '../shared/wire.ts';
import { pushedTicker } from './tickers.ts';

const frame = z.union([
  z
    .looseObject({ topic: z.string(), ts: orUnknown(unixMs) })
    .transform((payload): Frame => ({ kind: 'push', topic: payload.topic, payload, timeMs: payload.ts })),
  z
    .object({
      op: z.literal('subscribe'),
      success: z.boolean(),
      req_id: orUnknown(integer),
      ret_msg: z.string().catch(''),
    })
    .transform(
      ({ success, req_id: id, ret_msg: reason }): Frame =>
        success ? { kind: 'ack', id } : { kind: 'refusal', id, reason },
    ),
]);

const bar = barIn({
  openTimeMs: 'start',
  open: 'open',
  high: 'high',
  low: 'low',
  close: 'close',
  volume: 'volume',
  quoteVolume: 'turnover',
  closed: 'confirm',
});

export function createStream(url: string): StreamProtocol {
  return {
    target: () => ({ url }),
    heartbeatMs: 20_000,
    ping: () => ({ op: 'ping' }),
    // The limit is 21,000 characters of topics, which leaves 42 for each.
    topicsPerConnection: 500,
    topicsPerRequest: 10,
    // Bybit states no limit.
    requestRates: [{ burst: 1, refillMs: 50 }],
    // 500 in five minutes.
    connectRate: { burst: 100, refillMs: 1000 },
    request: (op, args, id) => ({ op, req_id: String(id), args }),
    frame,
    candles: {
      topic: ({ instrumentId, intervalName }) => `kline.${intervalName}.${instrumentId}`,
      payload: z.object({ data: z.array(bar.pushed) }).transform(({ data }) => data),
    },
    tickers: { topic: (id) => `tickers.${id}`, payload: pushedTicker },
  };
}
