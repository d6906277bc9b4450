import { GatewayError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';

/** From this many failed reads in a row, or a ban this long, another source of the series is worth a try. */
const FAILURES_BEFORE_FAILOVER = 3;
const BAN_BEFORE_FAILOVER_MS = 30 * SECOND_MS;
/** One unreadable reply can be a proxy's error page. This many in a row will not pass. */
const MAX_UNREADABLE_REPLIES = 6;
/** It leaves time to tell a subscriber within 30 seconds that the source is back. */
export const LONGEST_BACKOFF_MS = 15 * SECOND_MS;

export interface FailureVerdict {
  /** Whether trying again is of no use. */
  readonly isFinal: boolean;
  readonly isFirst: boolean;
  readonly callsForFailover: boolean;
  readonly waitMs: number;
}

/** Judges a feed's failed reads by their kind and by how many came in a row. */
export interface ReadFailures {
  judge(error: unknown): FailureVerdict;
  noteSuccess(): void;
}

export function createReadFailures(): ReadFailures {
  let failures = 0;
  let unreadable = 0;

  return {
    judge(error) {
      const known = error instanceof GatewayError ? error : undefined;
      const isUnreadable = !known || known.code === 'UPSTREAM_BAD_RESPONSE';
      // A refusal that names its end is a ban, whatever its code.
      const banMs = (known?.retryAfterSeconds ?? 0) * SECOND_MS;
      failures++;
      unreadable = isUnreadable ? unreadable + 1 : 0;
      return {
        isFinal: isUnreadable ? unreadable >= MAX_UNREADABLE_REPLIES : !known.retryable && banMs === 0,
        isFirst: failures === 1,
        callsForFailover: failures >= FAILURES_BEFORE_FAILOVER || banMs >= BAN_BEFORE_FAILOVER_MS,
        waitMs: Math.max(banMs, Math.min(SECOND_MS * 2 ** (failures - 1), LONGEST_BACKOFF_MS)),
      };
    },
    noteSuccess() {
      failures = 0;
      unreadable = 0;
    },
  };
}
