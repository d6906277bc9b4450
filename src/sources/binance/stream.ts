import { z } from 'zod';
import { barIn } from '../shared/exchange/fields.ts';
import type { Frame, StreamProtocol } from '../shared/exchange/stream/protocol.ts';
import { integer, orUnknown, unixMs } from '../shared/wire.ts';
import { pushedTicker } from './tickers.ts';

/** Only the symbol is in lower case: `1M` is a month and `1m` a minute. */
function topicOf(symbol: string, intervalName: string): string {
  return `${symbol.toLowerCase()}@kline_${intervalName}`;
}

function tickerTopicOf(symbol: string): string {
  return `${symbol.toLowerCase()}@ticker`;
}

const problem = z.object({ code: integer, msg: z.string() });

const event = z.discriminatedUnion('e', [
  z
    .object({ e: z.literal('kline'), E: orUnknown(unixMs), s: z.string(), k: z.looseObject({ i: z.string() }) })
    .transform(({ E, s, k }): Frame => ({ kind: 'push', topic: topicOf(s, k.i), payload: k, timeMs: E })),
  z
    .looseObject({ e: z.literal('24hrTicker'), E: orUnknown(unixMs), s: z.string() })
    .transform((payload): Frame => ({ kind: 'push', topic: tickerTopicOf(payload.s), payload, timeMs: payload.E })),
  z.object({ e: z.literal('serverShutdown') }).transform((): Frame => ({ kind: 'closing' })),
]);

const frame = z.union([
  event,
  // The `/stream` address wraps each event.
  z.object({ data: event }).transform(({ data }) => data),
  z.object({ result: z.null(), id: integer }).transform(({ id }): Frame => ({ kind: 'ack', id })),
  z
    .object({ error: problem, id: orUnknown(integer) })
    .transform(({ error, id }): Frame => ({ kind: 'refusal', id, reason: error.msg })),
  problem.extend({ id: orUnknown(integer) }).transform(({ msg, id }): Frame => ({ kind: 'refusal', id, reason: msg })),
]);

const bar = barIn({
  openTimeMs: 't',
  open: 'o',
  high: 'h',
  low: 'l',
  close: 'c',
  volume: 'v',
  quoteVolume: 'q',
  trades: 'n',
  takerBuyVolume: 'V',
  takerBuyQuoteVolume: 'Q',
  closed: 'x',
});

export function createStream(url: string): StreamProtocol {
  return {
    target: () => ({ url }),
    heartbeatMs: 20_000,
    topicsPerConnection: 1024,
    topicsPerRequest: 100,
    // Five messages a second, of which a ping and a pong may take two.
    requestRates: [{ burst: 1, refillMs: 350 }],
    // 300 in five minutes.
    connectRate: { burst: 100, refillMs: 2000 },
    request: (operation, params, id) => ({ method: operation.toUpperCase(), params, id }),
    frame,
    candles: {
      topic: ({ instrumentId, intervalName }) => topicOf(instrumentId, intervalName),
      payload: bar.pushed.transform((one) => [one]),
    },
    tickers: { topic: tickerTopicOf, payload: pushedTicker },
  };
}
