import type { Clock } from '../domain/clock.ts';
import { HOUR_MS, MINUTE_MS } from '../domain/time.ts';
import type { Counters, Verdict } from '../store/store.ts';
import { positionIn } from '../store/window.ts';
import type { Budget, BudgetStatus, HttpProfile, UpstreamRequest, Usage } from './http.ts';

export interface Charge {
  readonly budget: Budget;
  readonly amount: number;
}

export interface Shortage extends Charge {
  readonly waitMs: number;
}

/** By budget: all that this process had taken once a request was paid for. It dates the usage in that request's reply. */
export type Receipt = ReadonlyMap<string, number>;

export interface Budgets {
  chargesFor(cost: UpstreamRequest['cost']): Charge[];
  /** Takes every charge or none. */
  take(charges: readonly Charge[]): Promise<{ receipt: Receipt } | { shortage: Shortage }>;
  giveBack(charges: readonly Charge[]): Promise<void>;
  follow(usage: Usage, receipt?: Receipt): void;
  set(budget: Budget, remaining?: number): void;
  status(): Promise<BudgetStatus[]>;
}

/** The vendor's own count, as of the moment when this process had taken `asOf`. */
interface Report {
  readonly remaining: number;
  readonly asOf: number;
  readonly untilMs: number;
  checkedAtMs: number;
}

interface Account {
  budget: Budget;
  taken: number;
  report?: Report;
}

const OVERRIDE = 'requests';
/** A quota can be topped up, or turn with a billing cycle of its own. Only a request finds out. */
const RECHECK_QUOTA_MS = 10 * MINUTE_MS;

export function createBudgets(clock: Clock, counters: Counters, profile: HttpProfile): Budgets {
  const { source, requestsPerMinute } = profile;
  const overridden = requestsPerMinute !== undefined;
  const accounts = new Map<string, Account>();
  if (overridden) {
    accounts.set(OVERRIDE, { budget: { name: OVERRIDE, limit: requestsPerMinute, window: MINUTE_MS }, taken: 0 });
  }

  const isReplaced = ({ window }: Budget): boolean => overridden && window !== 'month' && window <= HOUR_MS;

  function count({ name, limit, window }: Budget, amount: number): Promise<Verdict> {
    return counters.take({ key: `budget:${source}:${name}`, limit, window, divided: true }, amount);
  }

  function reportOf({ report, taken }: Account): { report: Report; left: number } | undefined {
    if (!report || report.untilMs <= clock.now()) return undefined;
    return { report, left: report.remaining - (taken - report.asOf) };
  }

  /** Gives the wait if the amount does not fit. */
  async function charge(account: Account, amount: number): Promise<number | undefined> {
    const monthly = account.budget.window === 'month';
    const known = reportOf(account);
    if (known && known.left < amount) {
      const { report } = known;
      const waitMs = Math.min(report.untilMs, report.checkedAtMs + RECHECK_QUOTA_MS) - clock.now();
      if (waitMs > 0) return waitMs;
      report.checkedAtMs = clock.now();
    }
    const verdict = await count(account.budget, amount);
    // Our count of a month rests on estimated prices, so there the vendor's also wins when it is the more generous.
    if (!verdict.allowed && !(monthly && known)) return verdict.retryAfterMs;
    account.taken += amount;
    return undefined;
  }

  async function giveBack(charges: readonly Charge[]): Promise<void> {
    for (const { budget, amount } of charges) {
      const account = accounts.get(budget.name);
      if (account) account.taken -= amount;
      await count(budget, -amount);
    }
  }

  function follow({ budget: name, remaining, limit, resetsInMs }: Usage, receipt?: Receipt): void {
    const account = accounts.get(name);
    if (!account || !Number.isFinite(remaining)) return;
    if (limit && !isReplaced(account.budget)) account.budget = { ...account.budget, limit };
    const asOf = receipt?.get(name) ?? account.taken;
    // Replies overtake each other.
    if (asOf < (reportOf(account)?.report.asOf ?? 0)) return;
    const nowMs = clock.now();
    const windowEndMs = positionIn(account.budget.window, nowMs).untilMs;
    const untilMs = Math.min(windowEndMs, nowMs + (resetsInMs ?? Number.POSITIVE_INFINITY));
    account.report = { remaining, asOf, untilMs, checkedAtMs: nowMs };
  }

  function set(budget: Budget, remaining?: number): void {
    if (isReplaced(budget)) return;
    accounts.set(budget.name, Object.assign(accounts.get(budget.name) ?? { taken: 0 }, { budget }));
    if (remaining !== undefined) follow({ budget: budget.name, remaining });
  }

  for (const budget of profile.budgets) set(budget);

  return {
    set,
    follow,
    giveBack,
    chargesFor(cost) {
      const first = profile.budgets[0]?.name;
      const amounts = { ...(cost ?? (first && { [first]: 1 })), ...(overridden && { [OVERRIDE]: 1 }) };
      return Object.entries(amounts).flatMap(([name, amount]) => {
        const budget = accounts.get(name)?.budget;
        return budget && amount > 0 ? [{ budget, amount }] : [];
      });
    },
    async take(charges) {
      for (const [i, { budget, amount }] of charges.entries()) {
        const account = accounts.get(budget.name);
        const waitMs = account && (await charge(account, amount));
        if (waitMs === undefined) continue;
        await giveBack(charges.slice(0, i));
        return { shortage: { budget, amount, waitMs } };
      }
      return { receipt: new Map([...accounts].map(([name, { taken }]) => [name, taken])) };
    },
    status: () =>
      Promise.all(
        [...accounts.values()].map(async (account) => {
          const { budget } = account;
          const ours = (await count(budget, 0)).remaining;
          const theirs = reportOf(account)?.left ?? ours;
          return { ...budget, remaining: Math.max(0, budget.window === 'month' ? theirs : Math.min(ours, theirs)) };
        }),
      ),
  };
}
