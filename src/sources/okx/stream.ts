import { z } from 'zod';
import type { Frame, StreamProtocol } from '../shared/exchange/stream/protocol.ts';
import { integer, orUnknown, unixMs } from '../shared/wire.ts';
import { SOCKET_CODES } from './errors.ts';
import { bar } from './rest.ts';
import { pushedTicker } from './tickers.ts';

/** OKX names a topic with two fields. Neither holds a space, so a space joins them. */
const topic = z.object({ channel: z.string(), instId: z.string() }).transform((arg) => `${arg.channel} ${arg.instId}`);

function argumentOf(name: string): Record<string, string | undefined> {
  const [channel, instId] = name.split(' ');
  return { channel, instId };
}

/** Only a ticker has one. */
const pushTime = z.looseObject({ ts: unixMs });

const frame = z.union([
  z.object({ arg: topic, data: z.array(z.unknown()) }).transform(
    ({ arg, data }): Frame => ({
      kind: 'push',
      topic: arg,
      payload: data,
      timeMs: pushTime.safeParse(data[0]).data?.ts,
    }),
  ),
  // Each topic of a request is acknowledged apart.
  z.object({ event: z.literal('subscribe'), arg: topic }).transform(({ arg }): Frame => ({ kind: 'ack', topic: arg })),
  z
    .object({ event: z.literal('error'), id: orUnknown(integer), code: integer.catch(0), msg: z.string().catch('') })
    .transform(({ id, code, msg }): Frame => ({ kind: SOCKET_CODES[code] ?? 'refusal', id, reason: msg })),
  z
    .object({ event: z.literal('notice'), code: integer.refine((code) => SOCKET_CODES[code] === 'closing') })
    .transform((): Frame => ({ kind: 'closing' })),
]);

/** Candles are served on `/business` and tickers on `/public` beside it. Another path gives no clue to the second. */
function publicUrlOf(businessUrl: string): string | undefined {
  const url = new URL(businessUrl);
  const path = url.pathname.replace(/\/business\/?$/, '/public');
  if (path === url.pathname) return undefined;
  url.pathname = path;
  return url.href;
}

export function createStream(url: string): StreamProtocol {
  const publicUrl = publicUrlOf(url);
  return {
    target: () => ({ url }),
    // OKX hangs up after 30 seconds of silence.
    heartbeatMs: 20_000,
    ping: () => 'ping',
    // OKX states no limit for a connection, and 64 KB for a request.
    topicsPerConnection: 500,
    topicsPerRequest: 100,
    // 480 requests an hour. The short gap lets topics gather, so that the burst is not spent one topic at a time.
    requestRates: [
      { burst: 75, refillMs: 9000 },
      { burst: 1, refillMs: 250 },
    ],
    // Three a second.
    connectRate: { burst: 2, refillMs: 1000 },
    lingerMs: 5000,
    request: (op, topics, id) => ({ id: String(id), op, args: topics.map(argumentOf) }),
    frame,
    candles: {
      topic: ({ instrumentId, intervalName }) => `candle${intervalName} ${instrumentId}`,
      payload: z.array(bar.pushed),
    },
    tickers: publicUrl
      ? { topic: (id) => `tickers ${id}`, payload: pushedTicker, target: () => ({ url: publicUrl }) }
      : null,
  };
}
