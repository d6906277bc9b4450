import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock, Stop } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { type ProbeResult, proved, unproved } from '../probe.ts';
import type { TransferListener } from '../shared/capabilities/transfers.ts';
import type { SourceEnvironment } from '../source.ts';
import { readPushedRecord } from './records.ts';

const Frame = z.object({ type: z.string(), data: z.unknown().optional() });

/** Only `connected` is public. The rest are what a keep-alive is likely to be called. */
const NO_TRANSFER = /^(?:ping|pong|heartbeat|ack)$/i;

export type Listen = (listener: TransferListener) => Stop;

/** The watch list is the subscription, so nothing is sent. Keep-alive is by protocol pings, which need no contract. */
export function pushListener({ socket, apiKey = '' }: SourceEnvironment, url: string): Listen {
  return (listener) =>
    socket({
      target: () => ({ url, headers: { 'x-api-key': apiKey } }),
      heartbeatMs: 20_000,
      onOpen: () => {},
      onDown: listener.onDown,
      onMessage(message) {
        const frame = Frame.safeParse(message).data;
        if (frame?.type === 'connected') return listener.onUp();
        if (NO_TRANSFER.test(frame?.type ?? (typeof message === 'string' ? message : ''))) return;
        // The type of a push is not public, nor whether it holds one record or several.
        for (const record of [frame ? frame.data : message].flat()) listener.onRecord(record ?? null);
      },
    }).close;
}

/** How long a probe listens for a push once the socket is up. */
const PROBE_WAIT_MS = 2 * SECOND_MS;

/** The greeting proves the socket, but only a push proves that transfers can be read from it. */
export async function probeSocket(listen: Listen, clock: Clock, { signal }: Call): Promise<ProbeResult> {
  signal.throwIfAborted();
  const stops: Stop[] = [];
  try {
    return await new Promise<ProbeResult>((resolve, reject) => {
      const silent = unproved('it opened, but no watched address had a transfer while the check listened');
      signal.addEventListener('abort', () => reject(signal.reason), { once: true });
      stops.push(
        listen({
          onUp: () => stops.push(clock.after(PROBE_WAIT_MS, () => resolve(silent))),
          onDown: () => reject(new Error('The socket did not open. Check TRANSFERS_API_KEY and TRANSFERS_WS_URL.')),
          onRecord: (record) =>
            readPushedRecord(record) ? resolve(proved()) : reject(new Error('A push has an unknown shape.')),
        }),
      );
    });
  } finally {
    for (const stop of stops) stop();
  }
}
