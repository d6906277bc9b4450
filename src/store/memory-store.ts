import type { Clock, Stop } from '../domain/clock.ts';
import type { FeedMember, Store } from './store.ts';
import { createTallies } from './tallies.ts';

/** The store of a gateway that runs alone. */
export function createMemoryStore(clock: Clock): Store {
  return {
    counters: createTallies(clock),
    feeds: { join: holdAlone },
    status: () => 'memory',
    close: async () => {},
  };
}

function holdAlone(member: FeedMember): Stop {
  let joined = true;
  const stop = member.hold((message) => {
    if (joined) member.onMessage(message);
  });
  return () => {
    if (!joined) return;
    joined = false;
    stop();
  };
}
