import { z } from 'zod';
import { closeTimeOf } from '../../../domain/grid.ts';
import { MINUTE_MS } from '../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../vendor.ts';
import { closeWhenIdle } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { type Subscription, startPusher } from '../shared/exchange/pusher.ts';
import { GRIDS_BY_NAME, tickerRow } from './market.ts';

const MOST_TOPICS_A_REQUEST = 10;
const MOST_TOPIC_CHARACTERS = 21_000;

const request = z.object({
  op: z.enum(['subscribe', 'unsubscribe', 'ping']),
  req_id: z.coerce.string().optional(),
  args: z.array(z.string()).default([]),
});

/** Reading `badTopic`: it fails its whole request, or with `alone` the rest are subscribed despite the refusal. */
export function serveSocket(context: VendorContext, listing: Listing, connection: SandboxConnection): void {
  const pusher = startPusher(context, listing, connection);

  function tickerSubscription(topic: string): Subscription | undefined {
    const market = listing.find(topic.slice('tickers.'.length));
    if (!market?.active) return undefined;
    return {
      market,
      tickerFrame: (ticker) => ({ topic, ts: ticker.timeMs, type: 'snapshot', data: tickerRow(market, ticker) }),
    };
  }

  function subscriptionTo(topic: string): Subscription | undefined {
    if (topic.startsWith('tickers.')) return tickerSubscription(topic);
    const [channel, interval = '', symbol] = topic.split('.');
    const market = listing.find(symbol);
    const grid = GRIDS_BY_NAME.get(interval);
    if (channel !== 'kline' || !market?.active || !grid) return undefined;
    return {
      market,
      grid,
      frame({ openTimeMs: start, open, close, high, low, volume, quoteVolume: turnover, closed: confirm }) {
        const ts = context.clock.now();
        const end = closeTimeOf(grid, start) - 1;
        const data = [{ start, end, interval, open, close, high, low, volume, turnover, confirm, timestamp: ts }];
        return { type: 'snapshot', topic, data, ts };
      },
    };
  }

  /** Gives the complaint, if there is one. */
  function subscribe(topics: readonly string[]): string | undefined {
    if (topics.length > MOST_TOPICS_A_REQUEST) return 'args size >10';
    if ([...connection.topics, ...topics].join('').length > MOST_TOPIC_CHARACTERS) return 'args too long';
    const bad = topics.find((topic) => !subscriptionTo(topic));
    if (bad === undefined || context.readings.badTopic === 'alone') {
      for (const topic of topics) {
        const subscription = subscriptionTo(topic);
        if (subscription) pusher.add(topic, subscription);
      }
    }
    return bad === undefined ? undefined : `Invalid symbol :[${bad}]`;
  }

  closeWhenIdle(connection, 10 * MINUTE_MS, 1000);
  connection.onMessage((message) => {
    const { data } = request.safeParse(message);
    if (!data)
      return connection.send({ success: false, ret_msg: 'error:handler not found', conn_id: 'sandbox', op: '' });
    const { op, req_id, args } = data;
    if (op === 'unsubscribe') for (const topic of args) pusher.remove(topic);
    const complaint = op === 'subscribe' ? subscribe(args) : undefined;
    const ret_msg = complaint ?? (op === 'ping' ? 'pong' : op);
    connection.send({ success: complaint === undefined, ret_msg, conn_id: 'sandbox', req_id, op });
  });
}
