import type { Runtime } from '../config/runtime.ts';
import { UPSTREAM_CONCURRENCY, UPSTREAM_QUEUE_LENGTH, UPSTREAM_QUEUE_WAIT_MS } from '../config/upstream-settings.ts';
import type { Call } from '../domain/call.ts';
import type { Stop } from '../domain/clock.ts';
import { MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import type { Budgets, Receipt, Shortage } from './budgets.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import type { VendorErrors } from './errors.ts';
import { type Charge, holderOf } from './shares.ts';

/** Who waits for a request. Its priority rises if live work comes to share it. */
export type Demand = Pick<Call, 'signal' | 'caller' | 'priority'>;

/** The right to send one request, already paid for. */
export interface Slot {
  readonly receipt: Receipt;
  release(): void;
}

export interface Queue {
  enter(charges: readonly Charge[], demand: Demand): Promise<Slot>;
  /** Whether the latest request was refused for lack of budget, or is waiting for it. */
  isHoldingBack(): boolean;
  /** Refuses those who wait, if the source's breaker now calls for that. */
  review(): void;
}

interface Waiter {
  readonly charges: readonly Charge[];
  readonly demand: Demand;
  /** A caller's requests get successive turns, so sorting by turn goes round the callers. */
  readonly turn: number;
  readonly deadlineMs: number;
  grant(slot: Slot): void;
  refuse(reason: unknown): void;
}

/** By the name of the budget. */
type Backlogs = Map<string, Shortage>;

/** Longer than a minute's window. If live work could not wait that out, queries would take every unit that comes free. */
const LIVE_WAIT_MS = MINUTE_MS + 5 * SECOND_MS;

export function createQueue(runtime: Runtime, budgets: Budgets, breaker: CircuitBreaker, errors: VendorErrors): Queue {
  const { clock, settings } = runtime;
  const concurrency = settings.get(UPSTREAM_CONCURRENCY);
  const maxLength = settings.get(UPSTREAM_QUEUE_LENGTH);
  const queryWaitMs = settings.get(UPSTREAM_QUEUE_WAIT_MS);
  const waiters = new Set<Waiter>();
  let inFlight = 0;
  let heldBackUntilMs = 0;
  let serving = false;
  let changed = false;
  let stopAlarm: Stop | undefined;

  const inOrder = (): Waiter[] => [...waiters].sort((a, b) => rankOf(a) - rankOf(b) || a.turn - b.turn);

  function nextTurn({ caller, priority }: Demand): number {
    let [first, own] = [Number.POSITIVE_INFINITY, -1];
    for (const { demand, turn } of waiters) {
      if (demand.priority !== priority) continue;
      first = Math.min(first, turn);
      if (demand.caller === caller) own = Math.max(own, turn);
    }
    return own >= 0 ? own + 1 : Number.isFinite(first) ? first + 1 : 0;
  }

  function release(): void {
    inFlight--;
    void serve();
  }

  /** Pays for the request and lets it go, or says what it lacks. */
  async function admit(waiter: Waiter): Promise<Shortage | undefined> {
    const payment = await budgets.take(waiter.charges, waiter.demand);
    if ('waitMs' in payment) return payment;
    if (!waiters.has(waiter)) return void (await payment.refund());
    inFlight++;
    heldBackUntilMs = 0;
    waiter.grant({ receipt: payment.receipt, release });
    return undefined;
  }

  /** Goes through the waiters once. Returns how soon it is worth doing so again, if nothing else changes. */
  async function pass(): Promise<number> {
    /** For each budget that has run out, how much of it those further ahead are waiting for. */
    const backlogs: Backlogs = new Map();
    /** The same for each caller whose share has run out, which holds up nobody else. */
    const ownBacklogs = new Map<string, Backlogs>();
    let againInMs = Number.POSITIVE_INFINITY;
    const refusal = breaker.refusal();
    if (refusal) for (const waiter of [...waiters]) waiter.refuse(refusal);

    for (const waiter of inFlight < concurrency ? inOrder() : []) {
      if (breaker.pauseLeftMs() > 0) return Math.min(breaker.pauseLeftMs(), queryWaitMs);
      if (inFlight >= concurrency) break;
      if (!waiters.has(waiter)) continue;
      const { charges, demand } = waiter;
      const holder = holderOf(demand);
      const own = ownBacklogs.get(holder) ?? new Map();
      const shortage = behind(own, charges) ?? behind(backlogs, charges) ?? (await admit(waiter));
      if (!shortage) continue;
      const { budget, ofShare } = shortage;
      const waitMs = leastWaitMs(shortage);
      if (!ofShare) heldBackUntilMs = clock.now() + waitMs;
      if (clock.now() + waitMs > waiter.deadlineMs) {
        waiter.refuse(ofShare ? errors.shareSpent(budget, waitMs) : errors.budgetSpent(budget, waitMs));
      } else {
        if (ofShare) ownBacklogs.set(holder, own.set(budget.name, shortage));
        else backlogs.set(budget.name, shortage);
        againInMs = Math.min(againInMs, shortage.waitMs);
      }
    }
    return againInMs;
  }

  /** Paying takes a round trip to Redis, so passes run one at a time and repeat if anything happened meanwhile. */
  async function serve(): Promise<void> {
    changed = true;
    if (serving) return;
    serving = true;
    let againInMs = Number.POSITIVE_INFINITY;
    while (changed) {
      changed = false;
      againInMs = await pass();
    }
    serving = false;
    stopAlarm?.();
    if (waiters.size > 0 && Number.isFinite(againInMs)) stopAlarm = clock.after(againInMs, serve);
  }

  function enter(charges: readonly Charge[], demand: Demand): Promise<Slot> {
    const { signal, priority } = demand;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const tooCostly = charges.find(({ budget, amount }) => amount > budget.limit);
      if (tooCostly) throw errors.tooCostly(tooCostly.budget);

      const patienceMs = priority === 'live' ? Math.max(LIVE_WAIT_MS, queryWaitMs) : queryWaitMs;
      const stopTimer = clock.after(patienceMs, () => refuse(errors.busy()));
      const abort = (): void => refuse(signal.reason);
      function leave(): void {
        waiters.delete(waiter);
        stopTimer();
        signal.removeEventListener('abort', abort);
        if (waiters.size === 0) stopAlarm?.();
      }
      function refuse(reason: unknown): void {
        leave();
        reject(reason);
      }
      function grant(slot: Slot): void {
        leave();
        resolve(slot);
      }
      const waiter = { charges, demand, turn: nextTurn(demand), deadlineMs: clock.now() + patienceMs, grant, refuse };
      signal.addEventListener('abort', abort);
      waiters.add(waiter);
      // The last in order belongs to the caller with the most waiting.
      if (waiters.size > maxLength) inOrder().at(-1)?.refuse(errors.busy());
      void serve();
    });
  }

  return { enter, review: serve, isHoldingBack: () => clock.now() < heldBackUntilMs };
}

function rankOf({ demand }: Waiter): number {
  return demand.priority === 'live' ? 0 : 1;
}

/** A request does not overtake those that wait for the same budget, but does overtake those that wait for another. */
function behind(backlogs: Backlogs, charges: readonly Charge[]): Shortage | undefined {
  for (const { budget, amount } of charges) {
    const backlog = backlogs.get(budget.name);
    if (backlog) return { ...backlog, amount: backlog.amount + amount };
  }
  return undefined;
}

/** A backlog larger than the budget takes that many more windows to clear. */
function leastWaitMs({ budget: { limit, window }, amount, waitMs }: Shortage): number {
  return window === 'month' ? waitMs : waitMs + (Math.ceil(amount / limit) - 1) * window;
}
