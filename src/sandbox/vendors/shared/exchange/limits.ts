import type { SandboxConnection, VendorContext } from '../../../vendor.ts';

export interface Spending {
  readonly used: number;
  readonly over: boolean;
  readonly resetsInMs: number;
}

/**
 * Counts weight in windows that open with their first request, or that follow the `clock`'s own minutes. The reading
 * `limits: 'off'` counts nothing.
 */
export function createQuota(
  { clock, readings }: VendorContext,
  windowMs: number,
  opensWith: 'request' | 'clock' = 'request',
): (weight: number, limit: number) => Spending {
  let endsAtMs = 0;
  let used = 0;
  return (weight, limit) => {
    const nowMs = clock.now();
    if (nowMs >= endsAtMs || nowMs < endsAtMs - windowMs) {
      endsAtMs = nowMs + windowMs - (opensWith === 'clock' ? nowMs % windowMs : 0);
      used = 0;
    }
    if (readings.limits !== 'off') used += weight;
    return { used, over: used > limit, resetsInMs: endsAtMs - nowMs };
  };
}

/** The limit that an exchange states and keeps: its usual one, or that of the reading `statedLimit`. */
export function statedLimit({ readings }: VendorContext, usual: number): number {
  return Number(readings.statedLimit ?? usual);
}

/** Counts a message, and tells whether it is one too many. A timer also ends the window, for a clock that stands still. */
export function createMessageLimit(
  context: VendorContext,
  connection: SandboxConnection,
  limit: number,
  windowMs: number,
): () => boolean {
  let spend = createQuota(context, windowMs);
  connection.every(windowMs, () => {
    spend = createQuota(context, windowMs);
  });
  return () => spend(1, limit).over;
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
