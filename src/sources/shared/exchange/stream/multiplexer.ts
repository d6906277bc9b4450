import type { SourceName } from '../../../../domain/source-name.ts';
import type { SocketTarget } from '../../../../upstream/socket.ts';
import type { BarWatch } from '../../capabilities/candles.ts';
import { type Channel, openChannel, type StreamEnvironment } from './channel.ts';
import { decoding } from './decoding.ts';
import { createPacer } from './pacer.ts';
import type { StreamProtocol, TopicKind } from './protocol.ts';
import type { TopicListener } from './topic-table.ts';

export interface Multiplexer {
  readonly protocol: StreamProtocol;
  watch<Key, Value>(kind: TopicKind<Key, Value>, key: Key, listener: TopicListener<Value>): BarWatch;
  close(): void;
}

type Address = StreamProtocol['target'];

/** Puts topics on as few sockets as the exchange allows. A socket opens with its first topic and closes with its last. */
export function createMultiplexer(
  environment: StreamEnvironment,
  source: SourceName,
  protocol: StreamProtocol,
): Multiplexer {
  const channels = new Map<Channel, Address>();
  const paceConnecting = createPacer(environment.clock, [protocol.connectRate]);

  function channelFor(topic: string, address: Address): Channel {
    async function target(signal: AbortSignal): Promise<SocketTarget> {
      await paceConnecting(signal);
      return address(signal);
    }
    const open = [...channels.keys()].filter((channel) => channels.get(channel) === address);
    const channel =
      open.find(({ topics }) => topics.has(topic)) ??
      open.find(({ topics }) => topics.size() < protocol.topicsPerConnection) ??
      openChannel(environment, source, { ...protocol, target });
    channels.set(channel, address);
    return channel;
  }

  function close(channel: Channel): void {
    if (channels.delete(channel)) channel.close();
  }

  return {
    protocol,
    watch(kind, key, listener) {
      const topic = kind.topic(key);
      const channel = channelFor(topic, kind.target ?? protocol.target);
      const decoder = decoding(kind.payload, listener, (field) =>
        environment.logger.warn({ source, topic, field }, 'Could not read a push'),
      );
      channel.topics.add(topic, decoder);
      return {
        renew: () => channel.renew(topic),
        stop() {
          channel.topics.remove(topic, decoder);
          if (!channel.topics.hasListeners()) close(channel);
        },
      };
    },
    close() {
      for (const channel of channels.keys()) close(channel);
    },
  };
}
