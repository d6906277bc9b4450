import type { Clock } from '../domain/clock.ts';
import { MINUTE_MS } from '../domain/time.ts';
import type { VendorClock } from '../domain/vendor-clock.ts';
import type { Allowance, Counters, Verdict } from '../store/store.ts';
import { positionIn } from '../store/window.ts';
import { createArrivals } from './arrivals.ts';
import { RECHECK_QUOTA_MS } from './failure.ts';
import type { Budget, Usage } from './http.ts';
import type { Charge, Share } from './shares.ts';

export interface Shortage extends Charge {
  readonly waitMs: number;
  /** Set if the budget has room, but not in the payer's share of it. */
  readonly ofShare?: true;
}

/** An amount that has been taken. One of the two is called, once. */
export interface Debit {
  /** The request was not sent. */
  refund(): Promise<unknown>;
  /** The request has ended. */
  settle(): void;
}

/** One budget, by our count and by the vendor's. */
export interface Account {
  budget: Budget;
  /** All that this process has taken. It dates the usage in a reply. */
  taken(): number;
  take(amount: number, share: Share): Promise<Debit | Shortage>;
  /** Goes by the vendor's count alone, for a budget that the operator has lifted. */
  takeUncounted(amount: number): Debit | Shortage;
  /** `asOf` is what `taken` gave when the reporting request was paid for. */
  follow(usage: Usage, asOf: number): void;
  remaining(): Promise<number>;
}

export interface AccountParts {
  readonly clock: Clock;
  readonly vendorClock: VendorClock;
  readonly counters: Counters;
}

/** The vendor's own count, as of the moment when this process had taken `asOf`. */
interface Report {
  readonly remaining: number;
  readonly asOf: number;
  readonly untilMs: number;
  checkedAtMs: number;
}

export function createAccount({ clock, vendorClock, counters }: AccountParts, key: string, budget: Budget): Account {
  const arrivals = createArrivals(clock);
  let taken = 0;
  let report: Report | undefined;

  /** When, by our clock, the aligned window that holds this time of the vendor's is sure to be over. */
  function alignedEndMs(side: 'earliestMs' | 'latestMs'): number | undefined {
    const { window, aligned } = account.budget;
    if (!aligned || window === 'month') return undefined;
    const bounds = vendorClock.bounds();
    return clock.now() + (Math.floor(bounds[side] / window) + 1) * window - bounds.earliestMs;
  }

  function allowance(reserve = 0): Allowance {
    const { limit, window } = account.budget;
    return { key, limit: limit - reserve, window, divided: true, untilMs: alignedEndMs('latestMs') };
  }

  /** In a longer window, a late arrival makes no difference worth its memory. */
  function arrivalWindowMs(): number {
    const { window, aligned } = account.budget;
    return aligned || window === 'month' || window > MINUTE_MS ? 0 : window;
  }

  /** A report from the future is from before the clock was set back, and its end is unknown. */
  function currentReport(): Report | undefined {
    const nowMs = clock.now();
    return report && report.checkedAtMs <= nowMs && nowMs < report.untilMs ? report : undefined;
  }

  function reportedLeft(): number {
    const current = currentReport();
    return current ? current.remaining - (taken - current.asOf) : Number.POSITIVE_INFINITY;
  }

  /** Lets one request through now and then, to see whether a long report still holds. */
  function reportWaitMs(needed: number): number {
    if (!report || reportedLeft() >= needed) return 0;
    const waitMs = Math.min(report.untilMs, report.checkedAtMs + RECHECK_QUOTA_MS) - clock.now();
    if (waitMs <= 0) report.checkedAtMs = clock.now();
    return Math.max(0, waitMs);
  }

  function debit(amount: number, windowMs: number, uncount: () => Promise<unknown>): Debit {
    taken += amount;
    arrivals.depart(amount);
    return {
      settle: () => arrivals.arrive(amount, windowMs),
      refund() {
        taken -= amount;
        arrivals.arrive(amount, 0);
        return uncount();
      },
    };
  }

  async function take(amount: number, { reserve, allowance: shareOf }: Share): Promise<Debit | Shortage> {
    const { budget } = account;
    const counted: Allowance[] = [];
    const uncount = (): Promise<unknown> => Promise.all(counted.map((entry) => counters.take(entry, -amount)));
    async function count(entry: Allowance): Promise<Verdict> {
      const verdict = await counters.take(entry, amount);
      if (verdict.allowed) counted.push(entry);
      return verdict;
    }

    const windowMs = arrivalWindowMs();
    const arrivalWaitMs = windowMs > 0 ? arrivals.waitMs(amount, budget.limit, windowMs) : 0;
    const waitMs = arrivalWaitMs || reportWaitMs(amount + reserve);
    if (waitMs > 0) return { budget, amount, waitMs };

    const whole = await count(allowance(reserve));
    // Our count of a month rests on estimated prices, so there the vendor's also wins when it is the more generous.
    const isOverruled = budget.window === 'month' && currentReport() !== undefined;
    if (!whole.allowed && !isOverruled) return { budget, amount, waitMs: whole.retryAfterMs };

    const share = shareOf?.(Math.max(0, Math.min(whole.remaining, reportedLeft() - reserve - amount)));
    const own = share && (await count({ ...share, untilMs: alignedEndMs('latestMs') }));
    if (own?.allowed !== false) return debit(amount, windowMs, uncount);
    await uncount();
    return { budget, amount, waitMs: own.retryAfterMs, ofShare: true };
  }

  const account: Account = {
    budget,
    take,
    taken: () => taken,
    takeUncounted(amount) {
      const waitMs = reportWaitMs(amount);
      return waitMs > 0 ? { budget: account.budget, amount, waitMs } : debit(amount, 0, async () => {});
    },
    follow({ remaining, limit, resetsInMs = Number.POSITIVE_INFINITY }, asOf) {
      if (limit) account.budget = { ...account.budget, limit };
      // Replies overtake each other.
      if (asOf < (currentReport()?.asOf ?? 0)) return;
      const nowMs = clock.now();
      // Near the turn of a window the count may be of either. Taken for the old one, the next reply puts it right.
      const windowEndMs = alignedEndMs('earliestMs') ?? positionIn(account.budget, nowMs).untilMs;
      report = { remaining, asOf, untilMs: Math.min(windowEndMs, nowMs + resetsInMs), checkedAtMs: nowMs };
    },
    async remaining() {
      const ours = (await counters.take(allowance(), 0)).remaining;
      const isOverruled = account.budget.window === 'month' && currentReport() !== undefined;
      return Math.max(0, isOverruled ? reportedLeft() : Math.min(ours, reportedLeft()));
    },
  };
  return account;
}
