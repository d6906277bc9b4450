import { z } from 'zod';
import { closeTimeOf } from '../../../domain/grid.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../vendor.ts';
import { createMessageLimit } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { type Subscription, startPusher } from '../shared/exchange/pusher.ts';
import { tickerEvent } from './tickers.ts';
import { GRIDS_BY_NAME, padded, takerBuyPart } from './wire.ts';

const MOST_TOPICS = 1024;
const POLICY_VIOLATION = 1008;

const request = z.object({ method: z.enum(['SUBSCRIBE', 'UNSUBSCRIBE']), params: z.array(z.string()), id: z.int() });

/** Reading `unknownTopic`: such a subscription is acknowledged and stays silent, or with `refused` fails its request. */
export function serveSocket(
  context: VendorContext,
  listing: Listing,
  connection: SandboxConnection,
  { wrapped }: { wrapped: boolean },
): void {
  const pusher = startPusher(context, listing, connection);
  const tooMany = createMessageLimit(context, connection, 5, SECOND_MS);

  function subscriptionTo(stream: string): Subscription | undefined {
    const [, symbol, kind, intervalName = ''] = /^(.+)@(ticker|kline_(.+))$/.exec(stream) ?? [];
    const wrap = (data: unknown): unknown => (wrapped ? { stream, data } : data);
    const market = listing.markets().find(({ id }) => id.toLowerCase() === symbol);
    if (market && kind === 'ticker') return { market, tickerFrame: (ticker) => wrap(tickerEvent(market, ticker)) };
    const grid = GRIDS_BY_NAME.get(intervalName);
    if (!market || !grid) return undefined;
    return {
      market,
      grid,
      frame(row) {
        const k = {
          t: row.openTimeMs,
          T: closeTimeOf(grid, row.openTimeMs) - 1,
          s: market.id,
          i: intervalName,
          f: row.trades === 0 ? -1 : 1,
          L: row.trades === 0 ? -1 : row.trades,
          o: padded(row.open),
          c: padded(row.close),
          h: padded(row.high),
          l: padded(row.low),
          v: padded(row.volume),
          n: row.trades,
          x: row.closed,
          q: padded(row.quoteVolume),
          V: padded(takerBuyPart(row.volume)),
          Q: padded(takerBuyPart(row.quoteVolume)),
          B: '0',
        };
        return wrap({ e: 'kline', E: context.clock.now(), s: market.id, k });
      },
    };
  }

  function answer({ method, params, id }: z.infer<typeof request>): unknown {
    if (method === 'UNSUBSCRIBE') {
      for (const stream of params) pusher.remove(stream);
      return { result: null, id };
    }
    const full = new Set([...connection.topics, ...params]).size > MOST_TOPICS;
    const unknown = context.readings.unknownTopic === 'refused' && !params.every(subscriptionTo);
    if (full || unknown) return { error: { code: 2, msg: 'Invalid request' }, id };
    for (const stream of params) {
      const subscription = subscriptionTo(stream);
      if (subscription) pusher.add(stream, subscription);
      else connection.topics.add(stream);
    }
    return { result: null, id };
  }

  connection.every(20 * SECOND_MS, () => connection.ping());
  connection.onMessage((message) => {
    if (tooMany()) return connection.close(POLICY_VIOLATION, 'Too many requests');
    const { data } = request.safeParse(message);
    connection.send(data ? answer(data) : { code: 2, msg: 'Invalid request' });
  });
}
