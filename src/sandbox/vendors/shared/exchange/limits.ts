import type { SandboxConnection, VendorContext } from '../../../vendor.ts';

export interface Spending {
  readonly used: number;
  readonly over: boolean;
  readonly resetsInMs: number;
}

/** Counts weight in windows that open with their first request. The reading `limits: 'off'` counts nothing. */
export function createQuota(
  { clock, readings }: VendorContext,
  limit: number,
  windowMs: number,
): (weight: number) => Spending {
  let endsAtMs = 0;
  let used = 0;
  return (weight) => {
    const nowMs = clock.now();
    if (nowMs >= endsAtMs) {
      endsAtMs = nowMs + windowMs;
      used = 0;
    }
    if (readings.limits !== 'off') used += weight;
    return { used, over: used > limit, resetsInMs: endsAtMs - nowMs };
  };
}

/** Counts a message, and tells whether it is one too many. A timer also ends the window, for a clock that stands still. */
export function createMessageLimit(
  context: VendorContext,
  connection: SandboxConnection,
  limit: number,
  windowMs: number,
): () => boolean {
  let spend = createQuota(context, limit, windowMs);
  connection.every(windowMs, () => {
    spend = createQuota(context, limit, windowMs);
  });
  return () => spend(1).over;
}

/** Hangs up on a client that has sent nothing for a whole period. */
export function closeWhenIdle(connection: SandboxConnection, periodMs: number, code: number): void {
  let heard = false;
  connection.onMessage(() => {
    heard = true;
  });
  connection.every(periodMs, () => {
    if (!heard) connection.close(code, 'No data received');
    heard = false;
  });
}
