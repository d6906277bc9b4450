/** Doubles from `firstMs` with each earlier failure. The jitter keeps clients that failed together from returning together. */
export function backoffMs(earlierFailures: number, firstMs: number, maxMs: number): number {
  const ceilingMs = Math.min(maxMs, firstMs * 2 ** earlierFailures);
  return Math.round((ceilingMs * (1 + Math.random())) / 2);
}
