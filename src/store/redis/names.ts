import type { Runtime } from '../../config/runtime.ts';
import { REDIS_PREFIX } from '../../config/upstream-settings.ts';

/** Raise it with any change to what a key or a message holds, so that old and new replicas ignore each other. */
const FORMAT_VERSION = 1;

export interface Names {
  key(kind: 'cache' | 'count' | 'lease' | 'replicas', name: string): string;
  channel(kind: 'feed' | 'replica', name: string): string;
}

export function createNames({ settings, simulated }: Runtime, database: number): Names {
  const root = `${settings.get(REDIS_PREFIX)}:v${FORMAT_VERSION}:${simulated ? 'simulated' : 'real'}`;
  return {
    key: (kind, name) => `${root}:${kind}:${name}`,
    // Unlike keys, channels are common to all of a server's databases.
    channel: (kind, name) => `${root}:db${database}:${kind}:${name}`,
  };
}
