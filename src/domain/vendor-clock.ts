import type { Clock } from './clock.ts';
import type { SourceName } from './source-name.ts';
import { SECOND_MS } from './time.ts';

/** The time that a vendor wrote into a reply. Its clock was between `timeMs` and `timeMs + grainMs` then. */
export interface Timestamp {
  readonly timeMs: number;
  readonly grainMs: number;
}

export interface TimeBounds {
  readonly earliestMs: number;
  readonly latestMs: number;
}

/** A vendor's clock minus ours. */
export interface ClockOffset {
  readonly offsetMs: number;
  /** The true offset is at most this far from `offsetMs`. */
  readonly uncertaintyMs: number;
}

/** What is known of one vendor's clock, from the replies that the gateway gets anyway. */
export interface VendorClock {
  /**
   * What to add to our time to get the vendor's. It is exactly 0 while nothing contradicts our clock, and otherwise the
   * least that it can be, so that no period counts as over too early.
   */
  offsetMs(): number;
  /** Our time plus `offsetMs`. */
  now(): number;
  /** The earliest and the latest that the vendor's time can be now. Both are our own until it has shown its clock. */
  bounds(): TimeBounds;
  /** Undefined until the vendor has shown its clock. */
  measured(): ClockOffset | undefined;
  /** Call it as a request leaves, and its result as the reply arrives. That gives the vendor's time of the departure. */
  timeRequest(): (timestamp: Timestamp | undefined) => number;
  /** For the time in a pushed message. That may have been long on its way, so it shows only how late it is at least. */
  reached(timeMs: number): void;
}

export interface VendorClocks {
  of(source: SourceName): VendorClock;
}

/** Two quartz clocks part by up to a ten-thousandth. */
const DRIFT = 1e-4;
/** Less than this between the wall clock and the steady one is noise. */
const LEAST_STEP_MS = 100;
/** Before 2001 it is an unset clock, or seconds taken for milliseconds. */
const LEAST_TIME_MS = 1e12;

export function createVendorClocks(clock: Clock): VendorClocks {
  const clocks = new Map<SourceName, VendorClock>();
  return {
    of(source) {
      const vendorClock = clocks.get(source) ?? createVendorClock(clock);
      clocks.set(source, vendorClock);
      return vendorClock;
    },
  };
}

interface OffsetRange {
  readonly lowMs: number;
  readonly highMs: number;
}

/**
 * Each reply confines the offset to a range. Ranges that overlap narrow each other. One that does not means that a
 * clock has jumped, and replaces what was known.
 */
function createVendorClock(clock: Clock): VendorClock {
  let known: (OffsetRange & { readonly atSteadyMs: number }) | undefined;
  /** Our clock has stepped since the last reply, so agreeing with the range is no longer a reason to trust it. */
  let stepped = false;
  let wallMs = clock.now();
  let readingMs = clock.steadyNow?.() ?? wallMs;
  /** The time that has passed, which never goes back. */
  let steadyMs = 0;

  /** Reads our clocks, and keeps the vendor's time where it was if the wall clock has been set. */
  function tick(): void {
    const [lastWallMs, lastReadingMs] = [wallMs, readingMs];
    wallMs = clock.now();
    readingMs = clock.steadyNow?.() ?? wallMs;
    const elapsedMs = Math.max(0, readingMs - lastReadingMs);
    steadyMs += elapsedMs;
    const stepMs = Math.round(wallMs - lastWallMs - elapsedMs);
    if (!known || Math.abs(stepMs) < LEAST_STEP_MS) return;
    // A step forward may also be a machine that slept, in which case the offset has not changed.
    known = { ...known, lowMs: known.lowMs - stepMs, highMs: known.highMs - Math.min(0, stepMs) };
    stepped = true;
  }

  function range(): OffsetRange | undefined {
    tick();
    if (!known) return undefined;
    const driftMs = Math.floor((steadyMs - known.atSteadyMs) * DRIFT);
    return { lowMs: known.lowMs - driftMs, highMs: known.highMs + driftMs };
  }

  function offsetMs(): number {
    const { lowMs, highMs } = range() ?? { lowMs: 0, highMs: 0 };
    return !known || (!stepped && lowMs <= 0 && highMs >= 0) ? 0 : known.lowMs;
  }

  function narrow(held: OffsetRange | undefined, sample: OffsetRange): void {
    const lowMs = Math.max(sample.lowMs, held?.lowMs ?? sample.lowMs);
    const highMs = Math.min(sample.highMs, held?.highMs ?? sample.highMs);
    known = { ...(lowMs <= highMs ? { lowMs, highMs } : sample), atSteadyMs: steadyMs };
    stepped = false;
  }

  return {
    offsetMs,
    now: () => offsetMs() + wallMs,
    bounds() {
      const { lowMs, highMs } = range() ?? { lowMs: 0, highMs: 0 };
      return { earliestMs: wallMs + lowMs, latestMs: wallMs + highMs };
    },
    measured() {
      const held = range();
      if (!held) return undefined;
      const offset = offsetMs();
      return { offsetMs: offset, uncertaintyMs: Math.max(held.highMs - offset, offset - held.lowMs) };
    },
    timeRequest() {
      tick();
      const startSteadyMs = steadyMs;
      return (timestamp) => {
        const held = range();
        const sentAtMs = wallMs - Math.round(steadyMs - startSteadyMs);
        if (!timestamp || !(timestamp.timeMs >= LEAST_TIME_MS)) return sentAtMs + offsetMs();
        const { timeMs, grainMs } = timestamp;
        narrow(held, { lowMs: timeMs - wallMs, highMs: timeMs + grainMs - sentAtMs });
        return sentAtMs + offsetMs();
      };
    },
    reached(timeMs) {
      const held = range();
      const lowMs = timeMs - wallMs;
      if (!(lowMs > (held?.lowMs ?? 0))) return;
      narrow(held, { lowMs, highMs: held && lowMs <= held.highMs ? held.highMs : lowMs + SECOND_MS });
    },
  };
}
