import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError, isUpstreamError } from '../../domain/errors.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { PoolSide } from '../shared/capabilities/candles.ts';
import type { TrackedPool, Tracking } from '../shared/capabilities/tracking.ts';
import { LIST_PAGE_SIZE } from './admin-shapes.ts';

const LIFETIME_MS = MINUTE_MS;
/** A deployment that hides its operator routes will go on hiding them. */
const HIDDEN_LIFETIME_MS = 10 * MINUTE_MS;
const MAX_PAGES = 10;

/** K-Line's list of pools, as evidence of why a range has no candles. Candles never depend on it. */
export interface Registrations {
  /** Null if that side is surely not registered, and undefined if the list cannot tell. */
  find(pool: OnchainRef, side: PoolSide, call: Call): Promise<TrackedPool | null | undefined>;
  /** For after a change to the list. */
  forget(): void;
  /** How many changes this process has made. */
  changes(): number;
}

interface Snapshot {
  readonly bySide: ReadonlyMap<string, TrackedPool>;
  readonly isWhole: boolean;
  readonly untilMs: number;
}

/** The vendor may lower the case of a Solana address. */
function keyOf(pool: OnchainRef, side: PoolSide): string {
  return `${refKey(pool)}:${side}`.toLowerCase();
}

export function createRegistrations(list: Tracking['pools'], clock: Clock): Registrations {
  let held: Snapshot | undefined;
  let changes = 0;

  async function load(call: Call): Promise<Snapshot> {
    const bySide = new Map<string, TrackedPool>();
    let [cursor, isWhole]: [string | null, boolean] = [null, true];
    try {
      for (let pages = 0; pages === 0 || (cursor !== null && pages < MAX_PAGES); pages++) {
        const { value, warnings = [] } = await list.page(null, cursor, LIST_PAGE_SIZE, call);
        for (const row of value.rows) if (row.pool) bySide.set(keyOf(row.pool, row.side), row);
        isWhole &&= warnings.length === 0;
        cursor = value.next;
      }
      return { bySide, isWhole: isWhole && cursor === null, untilMs: clock.now() + LIFETIME_MS };
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      // A limit of this one operation says nothing about the next.
      const lifetimeMs =
        error.code === 'UPSTREAM_DENIED' ? HIDDEN_LIFETIME_MS : isUpstreamError(error) ? LIFETIME_MS : 0;
      return { bySide, isWhole: false, untilMs: clock.now() + lifetimeMs };
    }
  }

  return {
    async find(pool, side, call) {
      const changesBefore = changes;
      const snapshot = held && held.untilMs > clock.now() ? held : await load(call);
      if (changes === changesBefore) held = snapshot;
      call.freshUntil?.(snapshot.untilMs, () => changes !== changesBefore);
      return snapshot.bySide.get(keyOf(pool, side)) ?? (snapshot.isWhole ? null : undefined);
    },
    changes: () => changes,
    forget() {
      held = undefined;
      changes++;
    },
  };
}

/** The same tracking, with every change made known to the registrations. Even one that failed may have been made. */
export function announcingChanges(tracking: Tracking, { forget }: Registrations): Tracking {
  return {
    ...tracking,
    register: (registration, call) => tracking.register(registration, call).finally(forget),
    setActive: (id, active, call) => tracking.setActive(id, active, call).finally(forget),
  };
}
