import { z } from 'zod';
import { HOUR_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../vendor.ts';
import { closeWhenIdle, createMessageLimit } from '../shared/exchange/limits.ts';
import type { Listing } from '../shared/exchange/listing.ts';
import { type Subscription, startPusher } from '../shared/exchange/pusher.ts';
import { columnsOf, GRIDS_BY_NAME, tickerRow } from './wire.ts';

const MOST_REQUEST_BYTES = 64 * 1024;
const IDLE_CLOSE_CODE = 4004;

const request = z.object({
  id: z
    .string()
    .regex(/^[a-z\d]{1,32}$/i)
    .optional(),
  op: z.enum(['subscribe', 'unsubscribe']),
  args: z.array(z.object({ channel: z.string(), instId: z.string() })),
});

type Argument = z.infer<typeof request>['args'][number];

/** Candles are served on `business` only, and tickers on `public` only. */
export function serveSocket(
  context: VendorContext,
  listing: Listing,
  connection: SandboxConnection,
  service: 'business' | 'public',
): void {
  const pusher = startPusher(context, listing, connection);
  const tooMany = createMessageLimit(context, connection, 480, HOUR_MS);

  function complain(code: string, msg: string, id?: string): void {
    connection.send({ id, event: 'error', code, msg, connId: 'sandbox' });
  }

  function subscriptionTo(arg: Argument): Subscription | undefined {
    const market = listing.find(arg.instId);
    if (!market) return undefined;
    if (service === 'public') {
      if (arg.channel !== 'tickers') return undefined;
      return { market, tickerFrame: (ticker) => ({ arg, data: [tickerRow(market, ticker)] }) };
    }
    const grid = GRIDS_BY_NAME.get(/^candle(.+)$/.exec(arg.channel)?.[1] ?? '');
    return grid && { market, grid, frame: (row) => ({ arg, data: [columnsOf(row)] }) };
  }

  function obey({ id, op, args }: z.infer<typeof request>): void {
    for (const arg of args) {
      const subscription = subscriptionTo(arg);
      if (!subscription) {
        complain('60018', 'No such channel or instrument.', id);
        continue;
      }
      const topic = `${arg.channel}:${arg.instId}`;
      if (op === 'subscribe') pusher.add(topic, subscription);
      else pusher.remove(topic);
      connection.send({ id, event: op, arg, connId: 'sandbox' });
    }
  }

  closeWhenIdle(connection, 30 * SECOND_MS, IDLE_CLOSE_CODE);
  connection.onMessage((message) => {
    const { data } = request.safeParse(message);
    if (message === 'ping') connection.send('pong');
    else if (!data || JSON.stringify(data).length > MOST_REQUEST_BYTES) complain('60012', 'Invalid request');
    else if (tooMany()) complain('60014', 'Requests too frequent.', data.id);
    else obey(data);
  });
}
