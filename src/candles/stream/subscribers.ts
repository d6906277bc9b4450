import type { Candle } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import type { Mailbox } from '../../domain/mailbox.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import type { CandleUpdate } from '../types.ts';

export interface Subscriber {
  readonly mailbox: Mailbox<CandleUpdate>;
  /** It wants no candle that opens earlier, except in a correction. */
  readonly fromMs: number;
  /** Whether it has asked for `STATUS` updates. */
  readonly status: boolean;
}

/** What an update says beside its source's state. */
export interface CandleChange {
  readonly kind: CandleUpdate['kind'];
  readonly candle: Candle;
  readonly warnings?: readonly Warning[];
  /** Where that is not the source that the channel follows. */
  readonly provenance?: readonly Provenance[];
}

/** The subscribers of one channel, who all get the same object for an update. */
export interface Subscribers {
  add(subscriber: Subscriber): Stop;
  count(): number;
  wantStatus(): boolean;
  /** Takes the state of the source for the updates to come, and repeats `latest` if `stale` has changed. */
  noteSource(provenance: Provenance, latest: Candle | undefined): void;
  updateOf(change: CandleChange): CandleUpdate;
  send(change: CandleChange): void;
  fail(error: unknown): void;
}

const NO_WARNINGS: readonly Warning[] = [];

export function createSubscribers(): Subscribers {
  /** Open times never go back, so a subscriber passes from the first to the second for good. */
  const early = new Set<Subscriber>();
  const begun = new Set<Mailbox<CandleUpdate>>();
  const withStatus = new Set<Mailbox<CandleUpdate>>();
  let source: readonly Provenance[] = [];
  let stale = false;

  function updateOf({ kind, candle, warnings = NO_WARNINGS, provenance = source }: CandleChange): CandleUpdate {
    return { kind, candle, stale, provenance, warnings };
  }

  return {
    add(subscriber) {
      const { mailbox, fromMs, status } = subscriber;
      if (fromMs > 0) early.add(subscriber);
      else begun.add(mailbox);
      if (status) withStatus.add(mailbox);
      return () => {
        early.delete(subscriber);
        begun.delete(mailbox);
        withStatus.delete(mailbox);
      };
    },
    count: () => early.size + begun.size,
    wantStatus: () => withStatus.size > 0,
    noteSource(provenance, latest) {
      const hasChanged = provenance.stale !== stale;
      source = [provenance];
      stale = provenance.stale;
      if (!hasChanged || !latest) return;
      const update = updateOf({ kind: 'STATUS', candle: latest });
      for (const mailbox of withStatus) mailbox.push(update);
    },
    updateOf,
    send(change) {
      const update = updateOf(change);
      for (const subscriber of early) {
        if (update.candle.openTimeMs >= subscriber.fromMs && early.delete(subscriber)) begun.add(subscriber.mailbox);
        // A correction also concerns the history that the client loaded before `from`.
        else if (update.kind === 'CORRECTION') subscriber.mailbox.push(update);
      }
      for (const mailbox of begun) mailbox.push(update);
    },
    fail(error) {
      for (const mailbox of [...Array.from(early, (own) => own.mailbox), ...begun]) mailbox.fail(error);
    },
  };
}
