import type { Runtime } from '../config/runtime.ts';
import { UPSTREAM_CONCURRENCY, UPSTREAM_QUEUE_LENGTH, UPSTREAM_QUEUE_WAIT_MS } from '../config/upstream-settings.ts';
import type { Call } from '../domain/call.ts';
import type { Stop } from '../domain/clock.ts';
import { MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import type { Shortage } from './budget-account.ts';
import type { Budgets, Receipt } from './budgets.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import type { VendorErrors } from './errors.ts';
import { type Charge, callersOf, type Payer } from './shares.ts';

/** Who waits for a request. Its priority rises if live work comes to share it. */
export type Demand = Payer & Pick<Call, 'signal'>;

/** The right to send one request, already paid for. */
export interface Slot {
  readonly receipt: Receipt;
  release(): void;
}

export interface Queue {
  enter(charges: readonly Charge[], demand: Demand): Promise<Slot>;
  /** Whether the latest request was refused for lack of budget, or is waiting for it. */
  isHoldingBack(): boolean;
  /** Goes through those who wait again, after a change in the breaker or in who pays. */
  review(): void;
}

interface Waiter {
  readonly charges: readonly Charge[];
  readonly demand: Demand;
  /** Who waited for it at first. */
  readonly party: string;
  /** A party's requests get successive turns, so sorting by turn goes round the parties. */
  readonly turn: number;
  readonly deadlineMs: number;
  grant(slot: Slot): void;
  refuse(reason: unknown): void;
}

/** By the name of the budget. */
type Backlogs = Map<string, Shortage>;

/** Longer than a minute's window. If live work could not wait that out, queries would take every unit that comes free. */
const LIVE_WAIT_MS = MINUTE_MS + 5 * SECOND_MS;
/** Live work goes this many turns ahead and no more, or one caller's subscriptions could hold up every query. */
const LIVE_HEAD_START = 8;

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

  const inOrder = (): Waiter[] => [...waiters].sort((a, b) => rankOf(a) - rankOf(b));

  function nextTurn(party: string, priority: Call['priority']): number {
    let [first, own] = [Number.POSITIVE_INFINITY, -1];
    for (const waiter of waiters) {
      first = Math.min(first, waiter.turn);
      if (waiter.party === party && waiter.demand.priority === priority) own = Math.max(own, waiter.turn);
    }
    return own >= 0 ? own + 1 : Number.isFinite(first) ? first + 1 : 0;
  }

  /** Pays for the request and lets it go, or says what it lacks. */
  async function admit(waiter: Waiter): Promise<Shortage | undefined> {
    const payment = await budgets.take(waiter.charges, waiter.demand);
    if ('waitMs' in payment) return payment;
    const { receipt, refund, settle } = payment;
    if (!waiters.has(waiter)) return void (await refund());
    inFlight++;
    heldBackUntilMs = 0;
    function release(): void {
      settle();
      inFlight--;
      void serve();
    }
    waiter.grant({ receipt, release });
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
      const holder = `${demand.priority} ${partyOf(demand)}`;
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
      const party = partyOf(demand);
      const waiter = {
        charges,
        demand,
        party,
        turn: nextTurn(party, priority),
        deadlineMs: clock.now() + patienceMs,
        grant,
        refuse,
      };
      signal.addEventListener('abort', abort);
      waiters.add(waiter);
      // The last in order belongs to the caller with the most waiting.
      if (waiters.size > maxLength) inOrder().at(-1)?.refuse(errors.busy());
      void serve();
    });
  }

  return { enter, review: serve, isHoldingBack: () => clock.now() < heldBackUntilMs };
}

function partyOf(demand: Demand): string {
  return callersOf(demand).join(' ');
}

function rankOf({ demand, turn }: Waiter): number {
  return demand.priority === 'live' ? turn - LIVE_HEAD_START : turn;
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
