import { randomUUID } from 'node:crypto';
import { type Redis, ReplyError } from 'ioredis';
import type { RedisAddress } from '../../config/redis-url.ts';
import type { Runtime } from '../../config/runtime.ts';
import { StartupError } from '../../config/setting.ts';
import { every } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { createConnection } from './connection.ts';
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
  lastFailure(): string | undefined;
  /** How many replicas there were when Redis last answered. Undefined if it never has. */
  replicas(): number | undefined;
  /** Undefined while the link is down, or if the command fails, which takes the link down until the next heartbeat. */
  run<T>(command: (commands: Redis, subscriber: Redis) => Promise<T>): Promise<T | undefined>;
  watch(watcher: LinkWatcher): void;
  close(): Promise<void>;
}

const HEARTBEAT_MS = SECOND_MS;
const REPLICA_MEMORY_MS = 30 * SECOND_MS;

export async function openLink(runtime: Runtime, address: RedisAddress): Promise<Link> {
  const { clock, logger } = runtime;
  const commands = createConnection(address);
  const subscriber = createConnection(address);
  const connections = [commands, subscriber];
  const names = createNames(runtime, address.database);
  const replicaId = randomUUID();
  let state: 'starting' | 'up' | 'down' | 'closed' = 'starting';
  let replicas: number | undefined;
  let watcher: LinkWatcher | undefined;
  let reason: string | undefined;
  let beating = false;
  let lacksDatabase = false;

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

  /** If its own SELECT fails, ioredis carries on in database 0. So the link is never up without one that succeeded. */
  async function selectDatabase(): Promise<void> {
    if (address.database === 0) return;
    await commands.select(address.database).catch((error: unknown) => {
      lacksDatabase = error instanceof ReplyError && /DB index|select/i.test(String(error));
      throw error;
    });
  }

  /** It writes, so that a Redis that is full or read-only counts as away. */
  async function beat(): Promise<void> {
    if (beating || connections.some(({ status }) => status !== 'ready')) return;
    beating = true;
    try {
      if (state !== 'up') await selectDatabase();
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
  if (lacksDatabase) {
    for (const connection of connections) connection.disconnect();
    const remedy = 'Choose one that it has, or leave the number out for database 0';
    throw new StartupError(`The server at REDIS_URL refuses database ${address.database} (${reason}). ${remedy}.`);
  }
  for (const connection of connections) connection.on('ready', beat);
  const stopBeating = every(clock, HEARTBEAT_MS, beat);

  return {
    replicaId,
    names,
    isUp: () => state === 'up',
    lastFailure: () => reason,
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
