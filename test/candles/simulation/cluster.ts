import { createCandleHistory } from '../../../src/candles/history/index.ts';
import { createCandleStream } from '../../../src/candles/stream/index.ts';
import type { Runtime } from '../../../src/config/runtime.ts';
import type { FeedMember, Store } from '../../../src/store/store.ts';
import { memoryCache } from '../history/array-source.ts';

/** Replicas of the real engines, joined by a bus that a test can cut, and on which it can move a feed's holder. */
export function simulatedCluster(runtimes: Runtime[], { sharesCache = false } = {}) {
  const groups = new Map<string, { members: FeedMember[]; stopHolding(): void }>();
  let isCut = false;

  function elect(key: string) {
    const group = groups.get(key);
    if (!group) return;
    group.stopHolding();
    const [holder] = group.members;
    group.stopHolding =
      holder?.hold((message) => {
        for (const member of isCut ? [holder] : [...group.members]) member.onMessage(message);
      }) ?? (() => {});
  }

  function interrupt(key: string) {
    for (const member of groups.get(key)?.members ?? []) member.onInterrupted();
  }

  const store: Store = {
    cache: sharesCache ? memoryCache() : undefined,
    counters: { take: async () => ({ allowed: true, remaining: 1, retryAfterMs: 0 }) },
    feeds: {
      join(member) {
        const group = groups.get(member.key) ?? { members: [], stopHolding: () => {} };
        groups.set(member.key, group);
        if (group.members.push(member) === 1) elect(member.key);
        return () => {
          const wasHolder = group.members[0] === member;
          group.members = group.members.filter((other) => other !== member);
          if (!wasHolder) return;
          elect(member.key);
          interrupt(member.key);
        };
      },
    },
    status: () => 'connected',
    close: async () => {},
  };

  function startReplica(runtime: Runtime) {
    const history = createCandleHistory(runtime, store);
    return { runtime, history, stream: createCandleStream(runtime, store, history) };
  }

  const replicas = runtimes.map(startReplica);
  return {
    replicas,
    replica: (index: number) => replicas[index % replicas.length] as (typeof replicas)[number],
    /** Messages are lost without a word while it is cut. */
    cut(cut: boolean) {
      isCut = cut;
    },
    handOver() {
      for (const [key, { members }] of groups) {
        members.push(...members.splice(0, 1));
        elect(key);
        interrupt(key);
      }
    },
    inject(message: string) {
      for (const { members } of groups.values()) for (const member of members) member.onMessage(message);
    },
  };
}
