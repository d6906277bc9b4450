import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { ownCall } from '../../domain/call.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { SocketTarget } from '../../upstream/socket.ts';
import type { Frame, StreamProtocol } from '../shared/exchange/stream/protocol.ts';
import { bigInteger, decode, integer, integerBetween, orUnknown } from '../shared/wire.ts';
import type { SourceEnvironment } from '../source.ts';
import { SOCKET_CODES } from './errors.ts';
import { bar, dataOf } from './rest.ts';
import { pushedTicker } from './tickers.ts';

/** What the handshake names as a rule. */
export const USUAL_SOCKET_URL = 'wss://ws-api-spot.kucoin.com/';

const server = z.object({
  endpoint: z.url({ protocol: /^wss?$/ }),
  pingInterval: orUnknown(integerBetween(1000, 300_000)),
});
const handshake = dataOf(z.object({ token: z.string().min(1), instanceServers: z.tuple([server], z.unknown()) }));

/** KuCoin's `/market/ticker` topic has no 24-hour figures. */
const SNAPSHOT_TOPIC = '/market/snapshot:';
const snapshot = z.object({ data: z.object({ symbol: z.string() }) });

/** A snapshot may come under the topic of a whole group of markets, so its body says whose it is. */
function topicOf(named: string, payload: unknown): string {
  const symbol = named.startsWith(SNAPSHOT_TOPIC) ? snapshot.safeParse(payload).data?.data.symbol : undefined;
  return symbol === undefined ? named : SNAPSHOT_TOPIC + symbol;
}

/** A candle's push has the time of its latest trade, in nanoseconds. */
const pushTime = z.object({ time: bigInteger }).transform(({ time }) => Number(time / 1_000_000n));

const frame = z.discriminatedUnion('type', [
  // The subject is not read: a candle's first push has another than its later ones, and both hold the whole candle.
  z.object({ type: z.literal('message'), topic: z.string(), data: z.unknown() }).transform(
    ({ topic, data }): Frame => ({
      kind: 'push',
      topic: topicOf(topic, data),
      payload: data,
      timeMs: pushTime.safeParse(data).data,
    }),
  ),
  z.object({ type: z.literal('welcome') }).transform((): Frame => ({ kind: 'welcome' })),
  z.object({ type: z.literal('ack'), id: integer }).transform(({ id }): Frame => ({ kind: 'ack', id })),
  z
    .object({ type: z.literal('error'), id: orUnknown(integer), code: integer.catch(0), data: z.string().catch('') })
    .transform(
      ({ id, code, data }): Frame =>
        // An error that answers none of our requests is about the connection.
        id === undefined ? { kind: 'closing' } : { kind: SOCKET_CODES[code] ?? 'refusal', id, reason: data },
    ),
]);

export function createStream(socketUrl: string, http: HttpClient, environment: SourceEnvironment): StreamProtocol {
  const fetchToken = http.endpoint({
    request: (_: null) => ({ method: 'POST', path: '/api/v1/bullet-public', cost: { weight: 10 } }),
    decode: ({ body }) => decode('KUCOIN', handshake, body),
    // Each connection needs a token of its own.
    writes: 'idempotent',
    outdates: [],
  });

  /** A relay may pass on KuCoin's own endpoint, which an operator who set the base URL does not want called. */
  function chooseUrl(named: URL): URL {
    const trusted = socketUrl === USUAL_SOCKET_URL || named.hostname === new URL(environment.baseUrl).hostname;
    return trusted && !environment.socketUrlOverridden ? named : new URL(socketUrl);
  }

  async function target(signal: AbortSignal): Promise<SocketTarget> {
    const { value } = await fetchToken(null, ownCall(signal, 'live'));
    const [{ endpoint, pingInterval }] = value.instanceServers;
    const url = chooseUrl(new URL(endpoint));
    url.searchParams.set('token', value.token);
    url.searchParams.set('connectId', randomUUID());
    return { url: url.href, heartbeatMs: pingInterval };
  }

  return {
    target,
    heartbeatMs: 18_000,
    ping: () => ({ id: 'ping', type: 'ping' }),
    greets: true,
    topicsPerConnection: 300,
    // KuCoin documents no way to name several candle or snapshot topics in one request.
    topicsPerRequest: 1,
    // 100 messages in ten seconds, pings included.
    requestRates: [{ burst: 40, refillMs: 200 }],
    // 30 a minute.
    connectRate: { burst: 10, refillMs: 3000 },
    request: (type, [topic], id) => ({ id: String(id), type, topic, privateChannel: false, response: true }),
    frame,
    candles: {
      topic: ({ instrumentId, intervalName }) => `/market/candles:${instrumentId}_${intervalName}`,
      payload: z.object({ candles: bar.pushed }).transform(({ candles }) => [candles]),
    },
    tickers: { topic: (id) => SNAPSHOT_TOPIC + id, payload: pushedTicker },
  };
}
