import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import type { Runtime } from '../../config/runtime.ts';
import { StartupError } from '../../config/setting.ts';
import { every } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { createNames, type Names } from './names.ts';
import { defineScripts } from './scripts.ts';

export interface LinkWatcher {
  /** Redis has answered a heartbeat. */
  onBeat(): void;
  /** Subscriptions and anything sent lately may have been lost. */
  onDown(): void;
  onMessage(channel: string, message: string): void;
}

/** The two connections to Redis, which count as up only while both work. */
export interface Link {
  readonly replicaId: string;
  readonly names: Names;
  isUp(): boolean;
  /** Why it last went down. */
  trouble(): string | undefined;
  /** How many replicas there were when Redis last answered. Undefined if it never has. */
  replicas(): number | undefined;
  /** Undefined while the link is down, or if the command fails, which takes the link down until the next heartbeat. */
  run<T>(command: (commands: Redis, subscriber: Redis) => Promise<T>): Promise<T | undefined>;
  watch(watcher: LinkWatcher): void;
  close(): Promise<void>;
}

const HEARTBEAT_MS = SECOND_MS;
const TIMEOUT_MS = 2 * SECOND_MS;
const REPLICA_MEMORY_MS = 30 * SECOND_MS;

export async function openLink(runtime: Runtime, url: string): Promise<Link> {
  const { clock, logger } = runtime;
  const commands = createConnection(url);
  const subscriber = createConnection(url);
  const connections = [commands, subscriber];
  const names = createNames(runtime, commands.options.db ?? 0);
  const replicaId = randomUUID();
  let state: 'starting' | 'up' | 'down' | 'closed' = 'starting';
  let replicas: number | undefined;
  let watcher: LinkWatcher | undefined;
  let reason: string | undefined;
  let beating = false;

  function goDown(error: unknown): void {
    if (state === 'down' || state === 'closed') return;
    state = 'down';
    // Only the message: ioredis attaches the failed command to its errors, and for AUTH that holds the password.
    reason = error instanceof Error ? error.message : 'The connection closed';
    logger.warn({ reason }, 'Redis is away, so this replica carries on alone. If it lasts, check REDIS_URL');
    watcher?.onDown();
  }

  function goUp(): void {
    if (state === 'closed') return;
    if (state !== 'up') logger.info({ replicaId, replicas }, 'Redis is connected');
    state = 'up';
    watcher?.onBeat();
  }

  /** It writes, so that a Redis that is full or read-only counts as away. */
  async function beat(): Promise<void> {
    if (beating || connections.some(({ status }) => status !== 'ready')) return;
    beating = true;
    try {
      [replicas] = await Promise.all([
        commands.announceReplica(names.key('replicas', 'seen'), replicaId, clock.now(), REPLICA_MEMORY_MS),
        subscriber.subscribe(names.channel('replica', replicaId)),
      ]);
      goUp();
    } catch (error) {
      goDown(error);
    } finally {
      beating = false;
    }
  }

  defineScripts(commands);
  subscriber.on('message', (channel, message) => watcher?.onMessage(channel, message));
  for (const connection of connections) connection.on('error', goDown).on('close', goDown);
  await Promise.allSettled(connections.map((connection) => connection.connect()));
  await beat();
  for (const connection of connections) connection.on('ready', beat);
  const stopBeating = every(clock, HEARTBEAT_MS, beat);

  return {
    replicaId,
    names,
    isUp: () => state === 'up',
    trouble: () => reason,
    replicas: () => replicas,
    async run(command) {
      if (state !== 'up') return undefined;
      try {
        return await command(commands, subscriber);
      } catch (error) {
        goDown(error);
        return undefined;
      }
    },
    watch(next) {
      watcher = next;
    },
    async close() {
      const wasUp = state === 'up';
      state = 'closed';
      stopBeating();
      // The reply also shows that what was sent before, such as the release of a lease, has arrived.
      if (wasUp) await commands.zrem(names.key('replicas', 'seen'), replicaId).catch(() => {});
      for (const connection of connections) connection.disconnect();
    },
  };
}

/** Commands fail at once while it is away, and are never sent twice. */
function createConnection(url: string): Redis {
  try {
    return new Redis(url, {
      lazyConnect: true,
      protocol: 2,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResubscribe: false,
      autoResendUnfulfilledCommands: false,
      connectTimeout: TIMEOUT_MS,
      commandTimeout: TIMEOUT_MS,
      socketTimeout: 2 * TIMEOUT_MS,
      disconnectTimeout: 0,
      retryStrategy: (attempt) => Math.min(attempt * 100, HEARTBEAT_MS),
      // After a failover, only a new connection finds the new primary.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    });
  } catch {
    throw new StartupError('REDIS_URL cannot be read. Percent-encode any special characters in its password.');
  }
}
