import type { Clock } from '../domain/clock.ts';
import { HOUR_MS, MINUTE_MS } from '../domain/time.ts';
import type { Allowance, Counters, Verdict } from '../store/store.ts';
import { positionIn } from '../store/window.ts';
import {
  type Budget,
  type BudgetStatus,
  type HttpProfile,
  storeName,
  type UpstreamRequest,
  type Usage,
} from './http.ts';
import type { Charge, Payer, Shares } from './shares.ts';

export interface Shortage extends Charge {
  readonly waitMs: number;
  /** Set if the budget has room, but not in the payer's share of it. */
  readonly ofShare?: true;
}

/** By budget: all that this process had taken once a request was paid for. It dates the usage in that request's reply. */
export type Receipt = ReadonlyMap<string, number>;

export interface Payment {
  readonly receipt: Receipt;
  refund(): Promise<void>;
}

export interface Budgets {
  chargesFor(cost: UpstreamRequest['cost']): Charge[];
  /** Takes every charge or none. */
  take(charges: readonly Charge[], payer: Payer): Promise<Payment | Shortage>;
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

type Refund = () => unknown;

const OVERRIDE = 'requests';
/** A quota can be topped up, or turn with a billing cycle of its own. Only a request finds out. */
const RECHECK_QUOTA_MS = 10 * MINUTE_MS;

export function createBudgets(clock: Clock, counters: Counters, shares: Shares, profile: HttpProfile): Budgets {
  const { requestsPerMinute } = profile;
  const overridden = requestsPerMinute !== undefined;
  const accounts = new Map<string, Account>();
  if (overridden) {
    accounts.set(OVERRIDE, { budget: { name: OVERRIDE, limit: requestsPerMinute, window: MINUTE_MS }, taken: 0 });
  }

  const isReplaced = ({ window }: Budget): boolean => overridden && window !== 'month' && window <= HOUR_MS;

  function allowanceOf({ name, limit, window }: Budget, reserve = 0): Allowance {
    return { key: `budget:${storeName(profile)}:${name}`, limit: limit - reserve, window, divided: true };
  }

  function reportOf({ report, taken }: Account): { report: Report; left: number } | undefined {
    if (!report || report.untilMs <= clock.now()) return undefined;
    return { report, left: report.remaining - (taken - report.asOf) };
  }

  /** Adds to `refunds` what undoes each step that it takes, also if a later one falls short. */
  async function pay(account: Account, amount: number, payer: Payer, refunds: Refund[]): Promise<Shortage | undefined> {
    const { budget } = account;
    const charge = { budget, amount };
    const reserve = shares.reserve(charge, payer);
    const known = reportOf(account);
    const reportedFree = known ? known.left - reserve - amount : Number.POSITIVE_INFINITY;
    if (known && reportedFree < 0) {
      const { report } = known;
      const waitMs = Math.min(report.untilMs, report.checkedAtMs + RECHECK_QUOTA_MS) - clock.now();
      if (waitMs > 0) return { ...charge, waitMs };
      report.checkedAtMs = clock.now();
    }

    const whole = await count(allowanceOf(budget, reserve), amount, refunds);
    // Our count of a month rests on estimated prices, so there the vendor's also wins when it is the more generous.
    if (!whole.allowed && !(budget.window === 'month' && known)) return { ...charge, waitMs: whole.retryAfterMs };

    const share = shares.allowance(charge, payer, Math.max(0, Math.min(whole.remaining, reportedFree)));
    const own = share && (await count(share, amount, refunds));
    if (own?.allowed === false) return { ...charge, waitMs: own.retryAfterMs, ofShare: true };

    account.taken += amount;
    refunds.push(() => (account.taken -= amount));
    return undefined;
  }

  async function count(allowance: Allowance, amount: number, refunds: Refund[]): Promise<Verdict> {
    const verdict = await counters.take(allowance, amount);
    if (verdict.allowed) refunds.push(() => counters.take(allowance, -amount));
    return verdict;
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
    chargesFor(cost) {
      const first = profile.budgets[0]?.name;
      const amounts = { ...(cost ?? (first && { [first]: 1 })), ...(overridden && { [OVERRIDE]: 1 }) };
      return Object.entries(amounts).flatMap(([name, amount]) => {
        const budget = accounts.get(name)?.budget;
        return budget && amount > 0 ? [{ budget, amount }] : [];
      });
    },
    async take(charges, payer) {
      const refunds: Refund[] = [];
      const refund = async (): Promise<void> => void (await Promise.all(refunds.map((undo) => undo())));
      for (const { budget, amount } of charges) {
        const account = accounts.get(budget.name);
        const shortage = account && (await pay(account, amount, payer, refunds));
        if (!shortage) continue;
        await refund();
        return shortage;
      }
      return { receipt: new Map([...accounts].map(([name, { taken }]) => [name, taken])), refund };
    },
    status: () =>
      Promise.all(
        [...accounts.values()].map(async (account) => {
          const { budget } = account;
          const ours = (await counters.take(allowanceOf(budget), 0)).remaining;
          const theirs = reportOf(account)?.left ?? ours;
          return { ...budget, remaining: Math.max(0, budget.window === 'month' ? theirs : Math.min(ours, theirs)) };
        }),
      ),
  };
}
