import { onTestFinished } from 'vitest';
import { createStore } from '../../src/store/index.ts';
import type { Store } from '../../src/store/store.ts';
import { testRuntime } from '../support/runtime.ts';

export async function openStore(url: string | undefined, overrides: Parameters<typeof testRuntime>[0] = {}) {
  const store = await createStore(testRuntime({ ...overrides, env: { REDIS_URL: url, ...overrides.env } }));
  onTestFinished(() => store.close());
  return store;
}

/** A member that records what happens to it. An interruption shows as `!` among its messages. */
export function join(store: Store, key = 'feed') {
  const member = { holding: false, events: [] as string[], publish: (_: string) => {}, leave: () => {} };
  member.leave = store.feeds.join({
    key,
    hold(publish) {
      Object.assign(member, { holding: true, publish });
      return () => void Object.assign(member, { holding: false });
    },
    onMessage: (message) => member.events.push(message),
    onInterrupted: () => member.events.push('!'),
  });
  return member;
}
