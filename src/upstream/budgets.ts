import type { Runtime } from '../config/runtime.ts';
import { HOUR_MS, MINUTE_MS } from '../domain/time.ts';
import type { Counters } from '../store/store.ts';
import { type Account, createAccount, type Debit, type Shortage } from './budget-account.ts';
import {
  type Budget,
  type BudgetStatus,
  type HttpProfile,
  storeName,
  type UpstreamRequest,
  type Usage,
} from './http.ts';
import { type Charge, createShares, type Payer } from './shares.ts';

/** By budget: all that this process had taken once a request was paid for. It dates the usage in that request's reply. */
export type Receipt = ReadonlyMap<string, number>;

export interface Payment extends Debit {
  readonly receipt: Receipt;
}

export interface Budgets {
  chargesFor(cost: UpstreamRequest['cost']): Charge[];
  /** Takes every charge or none. */
  take(charges: readonly Charge[], payer: Payer): Promise<Payment | Shortage>;
  follow(usage: Usage, receipt?: Receipt): void;
  set(budget: Budget, remaining?: number): void;
  status(): Promise<BudgetStatus[]>;
}

/** The budget that `<SOURCE>_REQUESTS_PER_MINUTE` sets. It is shown as `requests`, which a vendor's may be named too. */
const OPERATORS = 'requests-per-minute';

export function createBudgets(runtime: Runtime, counters: Counters, profile: HttpProfile): Budgets {
  const { requestsPerMinute } = profile;
  const parts = { clock: runtime.clock, vendorClock: runtime.vendorClocks.of(profile.source), counters };
  const shares = createShares(runtime.settings, storeName(profile));
  const accounts = new Map<string, Account>();

  /** A rate above the source's own says that its limits do not apply. A lower one is only more careful. */
  function isLifted(budget: Budget): boolean {
    if (requestsPerMinute === undefined || budget.name === OPERATORS || !isShort(budget)) return false;
    const own = [...accounts.values()].map((account) => account.budget).filter(({ name }) => name !== OPERATORS);
    return requestsPerMinute > ratePerMinute(own);
  }

  async function pay(account: Account, amount: number, payer: Payer): Promise<Debit | Shortage> {
    const { budget } = account;
    if (isLifted(budget)) return account.takeUncounted(amount);
    let soonest: Shortage = { budget, amount, waitMs: Number.POSITIVE_INFINITY };
    for (const share of shares.open({ budget, amount }, payer)) {
      const result = await account.take(amount, share);
      if (!('waitMs' in result)) return result;
      if (result.waitMs < soonest.waitMs) soonest = result;
    }
    return soonest;
  }

  function follow(usage: Usage, receipt?: Receipt): void {
    const account = accounts.get(usage.budget);
    if (Number.isFinite(usage.remaining)) account?.follow(usage, receipt?.get(usage.budget) ?? account.taken());
  }

  function set(budget: Budget, remaining?: number): void {
    const { name } = budget;
    const account = accounts.get(name) ?? createAccount(parts, `budget:${storeName(profile)}:${name}`, budget);
    account.budget = budget;
    accounts.set(name, account);
    if (remaining !== undefined) follow({ budget: name, remaining });
  }

  function shownName({ name }: Budget): string {
    const shown = name === 'requests' && accounts.has(OPERATORS) ? 'vendor-requests' : name;
    return (profile.server ? `${profile.server.name}:` : '') + (name === OPERATORS ? 'requests' : shown);
  }

  if (requestsPerMinute !== undefined) set({ name: OPERATORS, limit: requestsPerMinute, window: MINUTE_MS });
  for (const budget of profile.budgets) set(budget);

  return {
    set,
    follow,
    chargesFor(cost) {
      const first = profile.budgets[0]?.name;
      return Object.entries({ ...(cost ?? (first && { [first]: 1 })), [OPERATORS]: 1 }).flatMap(([name, amount]) => {
        const budget = accounts.get(name)?.budget;
        if (!budget || amount <= 0) return [];
        return [{ budget: isLifted(budget) ? { ...budget, limit: Math.max(budget.limit, amount) } : budget, amount }];
      });
    },
    async take(charges, payer) {
      const debits: Debit[] = [];
      const refund = (): Promise<unknown> => Promise.all(debits.map((debit) => debit.refund()));
      for (const { budget, amount } of charges) {
        const account = accounts.get(budget.name);
        const result = account && (await pay(account, amount, payer));
        if (result && 'waitMs' in result) return refund().then(() => result);
        if (result) debits.push(result);
      }
      function settle(): void {
        for (const debit of debits) debit.settle();
      }
      return { receipt: new Map([...accounts].map(([name, account]) => [name, account.taken()])), refund, settle };
    },
    status: () =>
      Promise.all(
        [...accounts.values()]
          .filter(({ budget }) => !isLifted(budget))
          .map(async ({ budget, remaining }) => {
            const { limit, window } = budget;
            return { name: shownName(budget), limit, window, remaining: await remaining() };
          }),
      ),
  };
}

function isShort(budget: Budget): budget is Budget & { readonly window: number } {
  return budget.window !== 'month' && budget.window <= HOUR_MS;
}

/** What an operator would call the source's rate: its largest budget for a minute, or else for any short window. */
function ratePerMinute(budgets: readonly Budget[]): number {
  const short = budgets.filter(isShort);
  const minutes = short.filter(({ window }) => window === MINUTE_MS);
  return Math.max(
    0,
    ...(minutes.length > 0 ? minutes : short).map(({ limit, window }) => (limit * MINUTE_MS) / window),
  );
}
