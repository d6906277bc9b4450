import { LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import { SECOND_MS } from '../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../vendor.ts';
import { closeWhenIdle, createMessageLimit } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { type Subscription, startPusher } from '../shared/exchange/pusher.ts';
import { snapshot } from './tickers.ts';
import { columnsOf, GRIDS_BY_NAME } from './wire.ts';

const MOST_TOPICS = 300;
const SNAPSHOT_TOPIC = '/market/snapshot:';

const request = z.object({
  id: z.coerce.string(),
  type: z.enum(['subscribe', 'unsubscribe', 'ping']),
  topic: z.string().default(''),
  response: z.boolean().default(false),
});

/** Reading `fiveMinuteTopic`: it works, or is `refused`, or is acknowledged and stays `silent`. */
export function serveSocket(
  context: VendorContext,
  listing: Listing,
  connection: SandboxConnection,
  redeemToken: (token: string) => boolean,
): void {
  const { query } = connection.request;
  const connectId = query.get('connectId') ?? 'sandbox';
  const complain = (id: string, code: number, data: string): void => connection.send({ id, type: 'error', code, data });

  if (!redeemToken(query.get('token') ?? '')) {
    complain(connectId, 401, 'token is expired');
    connection.close();
    return;
  }

  const pusher = startPusher(context, listing, connection, { tradesOnly: true });
  const tooMany = createMessageLimit(context, connection, 100, 10 * SECOND_MS);

  function tickerSubscription(topic: string): Subscription | undefined {
    const market = listing.find(topic.slice(SNAPSHOT_TOPIC.length));
    if (!market) return undefined;
    return {
      market,
      tickerFrame: (ticker) => ({ type: 'message', topic, subject: 'trade.snapshot', data: snapshot(market, ticker) }),
    };
  }

  function subscriptionTo(topic: string): Subscription | undefined {
    if (topic.startsWith(SNAPSHOT_TOPIC)) return tickerSubscription(topic);
    const [, symbol, type = ''] = /^\/market\/candles:(.+)_(\w+)$/.exec(topic) ?? [];
    const market = listing.find(symbol);
    const grid = GRIDS_BY_NAME.get(type);
    if (!market || !grid) return undefined;
    return {
      market,
      grid,
      frame: (row, first) => ({
        type: 'message',
        topic,
        subject: first ? 'trade.candles.add' : 'trade.candles.update',
        data: { symbol, candles: columnsOf(row), time: new LosslessNumber(`${context.clock.now()}000034`) },
      }),
    };
  }

  function obey({ id, type, topic, response }: z.infer<typeof request>): void {
    const subscription = subscriptionTo(topic);
    const reading = topic.endsWith('_5min') ? context.readings.fiveMinuteTopic : undefined;
    if (type === 'unsubscribe') pusher.remove(topic);
    else if (!subscription || reading === 'refused') return void complain(id, 404, `topic ${topic} is not found`);
    else if (connection.topics.size >= MOST_TOPICS) return void complain(id, 509, 'too many subscriptions');
    else if (reading === 'silent') connection.topics.add(topic);
    else pusher.add(topic, subscription);
    if (response) connection.send({ id, type: 'ack' });
  }

  closeWhenIdle(connection, 28 * SECOND_MS, 1000);
  connection.onMessage((message) => {
    const { data } = request.safeParse(message);
    if (tooMany()) connection.close(1008, 'Too many messages');
    else if (!data) complain(connectId, 415, 'unsupported message');
    else if (data.type === 'ping') connection.send({ id: data.id, type: 'pong' });
    else obey(data);
  });
  connection.send({ id: connectId, type: 'welcome' });
}
