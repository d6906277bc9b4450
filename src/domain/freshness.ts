/** How long asking again would give the same answer. */
export interface Freshness {
  /** Infinity for settled candles. */
  untilMs: number;
  /** Each is true once a push or a write has changed some part early. */
  readonly checks: Set<() => boolean>;
}

/** Adds one part of an answer, as `Call.freshUntil` tells of it. */
export function withPart(whole: Freshness | undefined, untilMs: number, isOutdated?: () => boolean): Freshness {
  const freshness = whole ?? { untilMs, checks: new Set() };
  freshness.untilMs = Math.min(freshness.untilMs, untilMs);
  if (isOutdated) freshness.checks.add(isOutdated);
  return freshness;
}

/** An answer that was kept in the future is from before the clock was set back, and its age is unknown. */
export function isStillFresh({ untilMs, checks }: Freshness, keptAtMs: number, nowMs: number): boolean {
  if (nowMs < keptAtMs || nowMs >= untilMs) return false;
  for (const isOutdated of checks) if (isOutdated()) return false;
  return true;
}
