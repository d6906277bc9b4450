import { quoted } from '../../../../domain/errors.ts';
import { cleanText } from '../../../../domain/foreign-text.ts';
import type { SourceName } from '../../../../domain/source-name.ts';
import { HOUR_MS } from '../../../../domain/time.ts';
import type { Connection } from '../../../../upstream/socket.ts';
import type { SourceEnvironment } from '../../../source.ts';
import { createPacer, type Pacer } from './pacer.ts';
import type { Frame, StreamProtocol } from './protocol.ts';
import { createTopicTable, type TopicTable } from './topic-table.ts';

/** A push that is further ahead is more likely damaged than true, and would close candles early. REST will tell. */
const MAX_CLOCK_STEP_MS = HOUR_MS;

export type StreamEnvironment = Pick<SourceEnvironment, 'clock' | 'vendorClocks' | 'logger' | 'socket'>;

/** One socket and the topics on it, kept subscribed across reconnects. */
export interface Channel {
  readonly topics: Pick<TopicTable, 'has' | 'size' | 'hasListeners' | 'add' | 'remove'>;
  renew(topic: string): void;
  close(): void;
}

/** What lasts for one connection only. The exchanges count requests per connection. */
interface Session {
  readonly connection: Connection;
  readonly ended: AbortController;
  readonly pace: Pacer;
  lastRequestId: number;
  sending: boolean;
  /** The topic of the latest push, and those renewed since. */
  readonly sinceLastPush: Set<string>;
}

export function openChannel(
  { clock, vendorClocks, logger, socket }: StreamEnvironment,
  source: SourceName,
  protocol: StreamProtocol,
): Channel {
  const vendorClock = vendorClocks.of(source);
  let session: Session | undefined;
  const topics = createTopicTable(clock, protocol, () => {
    if (session && !session.sending) void sendRequests(session);
  });

  /** A request is put together only when its turn comes, so it carries everything that gathered meanwhile. */
  async function sendRequests(current: Session): Promise<void> {
    const { signal } = current.ended;
    current.sending = true;
    try {
      while (topics.hasRequest()) {
        await current.pace(signal);
        signal.throwIfAborted();
        const id = ++current.lastRequestId;
        const request = topics.takeRequest(id);
        if (request) current.connection.send(protocol.request(request.operation, request.names, id));
      }
    } catch (error) {
      if (signal.aborted) return;
      logger.error({ source, err: error }, 'Could not send a socket request');
      current.connection.reconnect('a request could not be sent');
    } finally {
      current.sending = false;
    }
  }

  function begin(connection: Connection): void {
    const pace = createPacer(clock, protocol.requestRates);
    session = {
      connection,
      pace,
      ended: new AbortController(),
      lastRequestId: 0,
      sending: false,
      sinceLastPush: new Set(),
    };
    void sendRequests(session);
  }

  function end(): void {
    session?.ended.abort();
    session = undefined;
  }

  function receivePush({ topic, payload, timeMs }: Extract<Frame, { kind: 'push' }>): void {
    if (timeMs !== undefined && timeMs - vendorClock.now() < MAX_CLOCK_STEP_MS) vendorClock.reached(timeMs);
    session?.sinceLastPush.clear();
    session?.sinceLastPush.add(topic);
    topics.deliver(topic, payload);
  }

  function receive(frame: Frame, connection: Connection): void {
    switch (frame.kind) {
      case 'push':
        receivePush(frame);
        break;
      case 'ack':
        topics.acknowledge(frame);
        break;
      case 'refusal':
      case 'throttled': {
        const reason = cleanText(frame.reason) ?? '';
        logger.warn({ source, reason }, 'A socket request was refused');
        topics.refuse(frame, `the subscription was refused with ${quoted(reason)}`);
        break;
      }
      case 'welcome':
        if (!session) begin(connection);
        break;
      case 'closing':
        connection.reconnect('the exchange is ending the connection');
        break;
    }
  }

  const link = socket({
    target: protocol.target,
    heartbeatMs: protocol.heartbeatMs,
    ping: protocol.ping,
    onOpen(connection) {
      if (!protocol.greets) begin(connection);
    },
    onMessage(message, connection) {
      const { data: frame } = protocol.frame.safeParse(message);
      if (frame) receive(frame, connection);
    },
    onDown() {
      end();
      topics.reset();
    },
  });

  return {
    topics,
    renew(topic) {
      if (!session || !topics.isLive(topic)) return;
      // If nothing else has been pushed since this topic fell silent, the fault is the connection's.
      const { sinceLastPush, connection } = session;
      if (sinceLastPush.size === 0 || sinceLastPush.has(topic)) return connection.reconnect('its pushes have stopped');
      sinceLastPush.add(topic);
      topics.resubscribe(topic);
    },
    close() {
      end();
      topics.clear();
      link.close();
    },
  };
}
