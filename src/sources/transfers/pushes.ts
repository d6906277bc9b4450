import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { TransferListener } from '../shared/capabilities/transfers.ts';
import type { SourceEnvironment } from '../source.ts';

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

/** Succeeds on the vendor's greeting. */
export async function probeSocket(listen: Listen, { signal }: Call): Promise<void> {
  let stop: Stop | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const message = "Cannot open the transfer monitor's socket. Check TRANSFERS_API_KEY and TRANSFERS_WS_URL.";
      const onDown = (): void => reject(new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: 'TRANSFERS' }));
      signal.addEventListener('abort', () => reject(signal.reason), { once: true });
      stop = listen({ onUp: resolve, onDown, onRecord: () => {} });
    });
  } finally {
    stop?.();
  }
}
