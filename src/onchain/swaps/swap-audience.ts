import type { Call } from '../../domain/call.ts';
import type { Stop } from '../../domain/clock.ts';
import { type GatewayError, SlowReaderError } from '../../domain/errors.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import { Mailbox } from '../../domain/mailbox.ts';
import { distinctWarnings, type Provenance, type Warning } from '../../domain/provenance.ts';
import type { Swap } from '../../domain/swap.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { createViewers } from '../../domain/viewers.ts';
import type { SwapChange } from './swap-tracker.ts';

/** Room for two of the largest polls. */
const MAILBOX_CAPACITY = 4000;
/** Later swaps wait behind a filter's lookups. */
const TEST_TIMEOUT_MS = 30 * SECOND_MS;

export interface SwapUpdate {
  readonly swap: Swap;
  readonly removed: boolean;
  readonly provenance: Provenance;
  readonly warnings: readonly Warning[];
}

export interface SwapNews extends Pick<SwapChange, 'added' | 'removed'> {
  readonly provenance: Provenance;
  readonly warnings: readonly Warning[];
}

/** A verdict on each swap. Undefined where it lacks the value that is tested. It never rejects. */
export type SwapTest = (swaps: readonly Swap[], provenance: Provenance, call: Call) => Promise<(boolean | undefined)[]>;

/** The subscribers of one pool that have the same filter. All get the same object for an update. */
export interface Audience {
  join(caller: string, removals: boolean, onLeave: Stop): AsyncIterableIterator<SwapUpdate>;
  send(news: SwapNews): void;
  fail(error: GatewayError): void;
  size(): number;
  close(): void;
}

interface Member {
  readonly removals: boolean;
  /** How many swaps the audience had been sent before. */
  readonly joinedAt: number;
}

const UNTESTED: Warning = {
  code: 'INEXACT',
  message: 'Swaps before this one were left out because the value that a filter tests could not be had for them.',
};

export function createAudience(test: SwapTest | undefined, onEmpty: () => void): Audience {
  const members = new Map<Mailbox<SwapUpdate>, Member>();
  const viewers = createViewers();
  const sentAt = new WeakMap<Swap, number>();
  let sentCount = 0;
  /** They wait for the next new swap, which is the only message that every member gets. */
  let warnings: readonly Warning[] = [];
  let queue: Eventually<void>;

  const hasGot = ({ joinedAt }: Member, swap: Swap): boolean => (sentAt.get(swap) ?? -1) >= joinedAt;

  function deliver(news: SwapNews, verdicts?: readonly (boolean | undefined)[]): void {
    const { provenance } = news;
    for (const swap of news.removed) {
      const update = { swap, removed: true, provenance, warnings: [] };
      for (const [mailbox, member] of members) if (member.removals && hasGot(member, swap)) mailbox.push(update);
    }
    warnings = distinctWarnings([...warnings, ...news.warnings]);
    for (const [index, swap] of news.added.entries()) {
      const isKept = verdicts ? verdicts[index] : true;
      if (isKept === undefined) warnings = distinctWarnings([...warnings, UNTESTED]);
      if (!isKept) continue;
      const update = { swap, removed: false, provenance, warnings };
      // A swap that comes back is news only to those who heard that it had gone.
      for (const [mailbox, member] of members) if (member.removals || !hasGot(member, swap)) mailbox.push(update);
      if (!sentAt.has(swap)) warnings = [];
      sentAt.set(swap, sentCount++);
    }
  }

  return {
    join(caller, removals, onLeave) {
      const stopViewing = viewers.add(caller);
      const mailbox: Mailbox<SwapUpdate> = new Mailbox({
        capacity: MAILBOX_CAPACITY,
        overflowError: () => new SlowReaderError('Subscribe again, and query `Pool.swaps` for what was missed.'),
        onClose() {
          members.delete(mailbox);
          stopViewing();
          onLeave();
          if (members.size === 0) onEmpty();
        },
      });
      members.set(mailbox, { removals, joinedAt: sentCount });
      return mailbox;
    },
    send(news) {
      queue = andThen(queue, () => {
        if (!test || news.added.length === 0 || members.size === 0) return deliver(news);
        const call = viewers.call(AbortSignal.timeout(TEST_TIMEOUT_MS));
        return test(news.added, news.provenance, call).then((verdicts) => deliver(news, verdicts));
      });
    },
    fail(error) {
      queue = andThen(queue, () => {
        for (const mailbox of [...members.keys()]) mailbox.fail(error);
      });
    },
    size: () => members.size,
    close() {
      for (const mailbox of [...members.keys()]) void mailbox.return();
    },
  };
}
