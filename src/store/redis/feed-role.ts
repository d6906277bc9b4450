import type { Stop } from '../../domain/clock.ts';
import type { Logger } from '../../domain/telemetry.ts';
import type { FeedMember } from '../store.ts';

/** This replica's place in one feed: it holds the feed or follows another's term, and notices what it has missed. */
export interface FeedRole {
  hold(): void;
  follow(term: string): void;
  /** A holder's message. Within a term, their numbers run on without a gap. */
  receive(term: string, sequence: number, message: string): void;
  leave(): void;
}

type Role =
  | { readonly kind: 'new' | 'left' }
  | { readonly kind: 'holder'; stop?: Stop }
  | { readonly kind: 'follower'; readonly term: string; sequence?: number };

export function createFeedRole(member: FeedMember, logger: Logger, broadcast: (message: string) => void): FeedRole {
  let role: Role = { kind: 'new' };

  /** One heartbeat serves every feed, so a fault in one must not reach it. */
  function guarded(task: () => void): void {
    try {
      task();
    } catch (error) {
      logger.error({ err: error, feed: member.key }, 'A feed failed');
    }
  }

  function interrupt(): void {
    if (role.kind !== 'left') guarded(() => member.onInterrupted());
  }

  function deliver(message: string): void {
    if (role.kind !== 'left') guarded(() => member.onMessage(message));
  }

  /** Returns whether there was a role before, whose end may have cost messages. */
  function become(next: Role): boolean {
    const previous = role;
    role = next;
    if (previous.kind === 'holder') guarded(() => previous.stop?.());
    return previous.kind !== 'new';
  }

  function follow(term: string): void {
    if (role.kind === 'left' || (role.kind === 'follower' && role.term === term)) return;
    if (role.kind === 'holder') logger.debug({ feed: member.key }, 'Another replica holds a feed now');
    if (become({ kind: 'follower', term })) interrupt();
  }

  return {
    follow,
    hold() {
      if (role.kind === 'left' || role.kind === 'holder') return;
      const holder: Role = { kind: 'holder' };
      const changed = become(holder);
      logger.debug({ feed: member.key }, 'This replica holds a feed');
      guarded(() => {
        holder.stop = member.hold((message) => {
          if (role !== holder) return;
          broadcast(message);
          deliver(message);
        });
        // The member may have left from within `hold`.
        if (role !== holder) holder.stop();
      });
      if (changed) interrupt();
    },
    receive(term, sequence, message) {
      // A holder has its own upstream, and learns from its next claim whether it has been replaced.
      if (role.kind !== 'holder') follow(term);
      if (role.kind !== 'follower') return;
      const missed = role.sequence !== undefined && sequence !== role.sequence + 1;
      role.sequence = sequence;
      if (missed) interrupt();
      deliver(message);
    },
    leave: () => void become({ kind: 'left' }),
  };
}
