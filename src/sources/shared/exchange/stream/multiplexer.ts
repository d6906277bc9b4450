import type { SourceName } from '../../../../domain/source-name.ts';
import type { SocketTarget } from '../../../../upstream/socket.ts';
import type { BarWatch } from '../../capabilities/candles.ts';
import type { SeriesName } from '../exchange.ts';
import { type Channel, openChannel, type StreamEnvironment } from './channel.ts';
import { createPacer } from './pacer.ts';
import type { StreamProtocol } from './protocol.ts';
import type { TopicListener } from './topic-table.ts';

export interface Multiplexer {
  watch(series: SeriesName, listener: TopicListener): BarWatch;
  close(): void;
}

/** Puts series on as few sockets as the exchange allows. A socket opens with its first topic and closes with its last. */
export function createMultiplexer(
  environment: StreamEnvironment,
  source: SourceName,
  protocol: StreamProtocol,
): Multiplexer {
  const channels = new Set<Channel>();
  const paceConnecting = createPacer(environment.clock, [protocol.connectRate]);

  async function target(signal: AbortSignal): Promise<SocketTarget> {
    await paceConnecting(signal);
    return protocol.target(signal);
  }

  function channelFor(topic: string): Channel {
    const open = [...channels];
    const channel =
      open.find(({ topics }) => topics.has(topic)) ??
      open.find(({ topics }) => topics.size() < protocol.topicsPerConnection) ??
      openChannel(environment, source, { ...protocol, target });
    channels.add(channel);
    return channel;
  }

  function close(channel: Channel): void {
    if (channels.delete(channel)) channel.close();
  }

  return {
    watch(series, listener) {
      const topic = protocol.topic(series);
      const channel = channelFor(topic);
      channel.topics.add(topic, listener);
      return {
        renew: () => channel.renew(topic),
        stop() {
          channel.topics.remove(topic, listener);
          if (!channel.topics.hasListeners()) close(channel);
        },
      };
    },
    close() {
      for (const channel of channels) close(channel);
    },
  };
}
