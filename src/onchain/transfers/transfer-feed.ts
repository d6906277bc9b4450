import { z } from 'zod';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError, SlowReaderError } from '../../domain/errors.ts';
import { Mailbox } from '../../domain/mailbox.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { Transfer, TransferMonitor } from '../../sources/shared/capabilities/transfers.ts';
import type { Provider } from '../../sources/source.ts';
import type { Store } from '../../store/store.ts';

export interface TransferUpdate {
  /** Absent in a message that only warns. */
  readonly transfer?: Transfer;
  readonly warnings: readonly Warning[];
}

export interface TransferFeed {
  /** The transfers from now on that involve any of these accounts: one message a push, however many it involves. */
  subscribe(accounts: readonly OnchainRef[]): AsyncIterableIterator<TransferUpdate>;
}

/** The version is that of `MESSAGE`. */
const FEED_KEY = 'transfers:v1';

const MESSAGE = z.discriminatedUnion('type', [
  z.object({ type: z.literal('record'), record: z.unknown() }),
  z.object({ type: z.enum(['up', 'down']) }),
]);

const MAILBOX_CAPACITY = 2000;

/** One upstream socket for all subscribers, open while there is one. */
export function createTransferFeed(
  store: Store,
  { source, label, capability }: Provider<TransferMonitor>,
): TransferFeed {
  const byAccount = new Map<string, Set<Mailbox<TransferUpdate>>>();
  let leave: Stop | undefined;
  let down = false;

  const warning = (code: Warning['code'], message: string): TransferUpdate => ({
    warnings: [{ code, message, source }],
  });
  const DOWN = warning(
    'SOURCE_SKIPPED',
    `${label}: its socket is down. No transfers arrive until a GAP warning says that it is back.`,
  );
  const GAP = warning(
    'GAP',
    'The feed is live again, and may have missed transfers. Query `Account.transfers` for them.',
  );
  const UNREADABLE = warning(
    'ROWS_DROPPED',
    `${label}: a push could not be read. It may have been a transfer of this address.`,
  );

  function send(update: TransferUpdate, accountKeys: Iterable<string> = byAccount.keys()): void {
    const mailboxes = new Set([...accountKeys].flatMap((key) => [...(byAccount.get(key) ?? [])]));
    for (const mailbox of mailboxes) mailbox.push(update);
  }

  function onRecord(record: unknown): void {
    const read = capability.read(record);
    // A record that names no address at all cannot be routed, which is as bad as one that cannot be read.
    if (!read || read.involved.size === 0) {
      send(UNREADABLE);
      return;
    }
    const { transfer, involved } = read;
    send(
      { transfer, warnings: [] },
      [...involved].map((address) => refKey({ chain: transfer.chain, address })),
    );
  }

  function onMessage(text: string): void {
    const message = parseMessage(text);
    if (!message || message.type === 'record') {
      onRecord(message?.record);
    } else if (down !== (message.type === 'down')) {
      down = !down;
      send(down ? DOWN : GAP);
    }
  }

  function join(listen: NonNullable<TransferMonitor['listen']>): Stop {
    down = false;
    return store.feeds.join({
      key: FEED_KEY,
      onMessage,
      onInterrupted: () => down || send(GAP),
      hold(publish) {
        const tell = (message: z.input<typeof MESSAGE>): void => publish(JSON.stringify(message));
        return listen({
          onRecord: (record) => tell({ type: 'record', record }),
          onUp: () => tell({ type: 'up' }),
          onDown: () => tell({ type: 'down' }),
        });
      },
    });
  }

  return {
    subscribe(accounts) {
      if (!capability.listen) {
        throw new GatewayError('SOURCE_NOT_CONFIGURED', `Live transfers need a socket, but ${source}_WS_URL is off.`, {
          source,
        });
      }
      const keys = accounts.map(refKey);
      const mailbox: Mailbox<TransferUpdate> = new Mailbox({
        capacity: MAILBOX_CAPACITY,
        overflowError: () => new SlowReaderError('Subscribe again, and query `Account.transfers` for what was missed.'),
        onClose() {
          for (const key of keys)
            if (byAccount.get(key)?.delete(mailbox) && byAccount.get(key)?.size === 0) byAccount.delete(key);
          if (byAccount.size > 0) return;
          leave?.();
          leave = undefined;
        },
      });
      for (const key of keys) byAccount.set(key, (byAccount.get(key) ?? new Set()).add(mailbox));
      leave ??= join(capability.listen);
      if (down) mailbox.push(DOWN);
      return mailbox;
    },
  };
}

function parseMessage(text: string): z.output<typeof MESSAGE> | undefined {
  try {
    return MESSAGE.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
