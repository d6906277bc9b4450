import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import type { RedisAddress } from '../../config/redis-url.ts';
import { SECOND_MS } from '../../domain/time.ts';

const TIMEOUT_MS = 2 * SECOND_MS;

/** Commands fail at once while it is away, and are never sent twice. */
export function createConnection({ tls, host, port, username, password, family, database }: RedisAddress): Redis {
  return new Redis({
    host,
    port,
    username,
    password,
    family,
    db: database,
    // Hosted Redis picks the certificate and the server by this name, which must not be an address.
    tls: tls ? { servername: isIP(host) ? undefined : host.replace(/\.$/, '') } : undefined,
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
    retryStrategy: (attempt) => Math.min(attempt * 100, SECOND_MS),
    // After a failover, only a new connection finds the new primary.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  });
}
