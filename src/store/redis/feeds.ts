import type { Runtime } from '../../config/runtime.ts';
import type { Stop } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { FeedMember, Feeds } from '../store.ts';
import { createFeedRole, type FeedRole } from './feed-role.ts';
import type { Link } from './link.ts';

/** Renewed with every heartbeat. It runs out only for a holder that is stalled or cut off. */
const LEASE_MS = 5 * SECOND_MS;
const ENVELOPE = /^(\S+) (\d+) /;

interface Feed {
  readonly lease: string;
  readonly channel: string;
  readonly feedRole: FeedRole;
  /** What this replica claims the lease as. It changes when a message may be lost, which tells the followers. */
  term: string;
  sent: number;
  subscribed: boolean;
}

/** Elects one holder per feed through a lease, and carries its messages over pub/sub as `<term> <number> <text>`. */
export function createRedisFeeds({ logger }: Runtime, link: Link): Feeds & { leaveAll(): void } {
  const { names, replicaId } = link;
  const byChannel = new Map<string, Feed>();
  let terms = 0;

  const newTerm = (): string => `${replicaId}.${++terms}`;
  const isJoined = (feed: Feed): boolean => byChannel.get(feed.channel) === feed;

  /** Subscribes first, so that a follower hears all that is published after it has learnt who the holder is. */
  async function elect(candidates: readonly Feed[]): Promise<void> {
    const deaf = candidates.filter(({ subscribed }) => !subscribed);
    if (deaf.length > 0) {
      await link.run((_, subscriber) => subscriber.subscribe(...deaf.map(({ channel }) => channel)));
      for (const feed of deaf) feed.subscribed = link.isUp();
    }
    const feeds = candidates.filter(isJoined);
    if (feeds.length === 0) return;
    const claims = feeds.map(({ term }) => term);
    const values = [...feeds.map(({ lease }) => lease), replicaId, names.channel('replica', ''), LEASE_MS, ...claims];
    const holders = await link.run((redis) => redis.claimLeases(feeds.length, values));
    for (const [i, { feedRole }] of feeds.entries()) {
      const holder = link.isUp() ? holders?.[i] : undefined;
      if (holder === undefined || holder === claims[i]) feedRole.hold();
      else feedRole.follow(holder);
    }
  }

  async function broadcast(feed: Feed, message: string): Promise<void> {
    const { lease, term, channel } = feed;
    const envelope = `${term} ${++feed.sent} ${message}`;
    const published = await link.run((redis) => redis.publishAsHolder(lease, term, channel, envelope));
    if (published !== 0 || feed.term !== term) return;
    feed.term = newTerm();
    await elect([feed]);
  }

  function leave(feed: Feed): void {
    if (!isJoined(feed)) return;
    byChannel.delete(feed.channel);
    feed.feedRole.leave();
    void link.run((redis) => redis.releaseLease(feed.lease, feed.term, feed.channel));
    void link.run((_, subscriber) => subscriber.unsubscribe(feed.channel));
  }

  function join(member: FeedMember): Stop {
    const feed: Feed = {
      lease: names.key('lease', member.key),
      channel: names.channel('feed', member.key),
      feedRole: createFeedRole(member, logger, (message) => void broadcast(feed, message)),
      term: newTerm(),
      sent: 0,
      subscribed: false,
    };
    byChannel.set(feed.channel, feed);
    void elect([feed]);
    return () => leave(feed);
  }

  link.watch({
    onBeat: () => void elect([...byChannel.values()]),
    onDown() {
      for (const feed of [...byChannel.values()]) {
        feed.term = newTerm();
        feed.subscribed = false;
        feed.feedRole.hold();
      }
    },
    onMessage(channel, text) {
      const feed = byChannel.get(channel);
      // A feed that was left while the link was down is still subscribed, if its connection survived.
      if (!feed) return void link.run((_, subscriber) => subscriber.unsubscribe(channel));
      const [head, term, sequence] = ENVELOPE.exec(text) ?? [];
      if (head === undefined || term === undefined) void elect([feed]);
      else if (!term.startsWith(replicaId)) feed.feedRole.receive(term, Number(sequence), text.slice(head.length));
    },
  });

  return {
    join,
    leaveAll() {
      for (const feed of [...byChannel.values()]) leave(feed);
    },
  };
}
