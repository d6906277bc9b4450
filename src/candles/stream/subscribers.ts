import type { Candle } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import type { CandleUpdate } from '../types.ts';

export interface Subscriber {
  push(update: CandleUpdate): void;
  /** Present if it has asked for `STATUS` updates. */
  readonly pushStatus?: (update: CandleUpdate) => void;
  fail(error: unknown): void;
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
  const all = new Set<Subscriber>();
  const withStatus = new Set<Subscriber>();
  let source: readonly Provenance[] = [];
  let stale = false;

  function updateOf({ kind, candle, warnings = NO_WARNINGS, provenance = source }: CandleChange): CandleUpdate {
    return { kind, candle, stale, provenance, warnings };
  }

  return {
    add(subscriber) {
      all.add(subscriber);
      if (subscriber.pushStatus) withStatus.add(subscriber);
      return () => {
        all.delete(subscriber);
        withStatus.delete(subscriber);
      };
    },
    count: () => all.size,
    wantStatus: () => withStatus.size > 0,
    noteSource(provenance, latest) {
      const hasChanged = provenance.stale !== stale;
      source = [provenance];
      stale = provenance.stale;
      if (!hasChanged || !latest) return;
      const update = updateOf({ kind: 'STATUS', candle: latest });
      for (const subscriber of withStatus) subscriber.pushStatus?.(update);
    },
    updateOf,
    send(change) {
      const update = updateOf(change);
      for (const subscriber of all) subscriber.push(update);
    },
    fail(error) {
      for (const subscriber of [...all]) subscriber.fail(error);
    },
  };
}
