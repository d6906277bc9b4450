import { isExposed } from '../config/server-settings.ts';
import type { Settings } from '../config/setting.ts';
import { UPSTREAM_FAIR_SHARES, UPSTREAM_QUEUE_WAIT_MS } from '../config/upstream-settings.ts';
import type { Call } from '../domain/call.ts';
import { DAY_MS } from '../domain/time.ts';
import type { Allowance } from '../store/store.ts';
import type { Budget } from './http.ts';

export interface Charge {
  readonly budget: Budget;
  readonly amount: number;
}

export type Payer = Pick<Call, 'caller' | 'priority'>;

/** The rules that keep one caller from spending a budget that others need too. */
export interface Shares {
  /** How much of the budget this payer must leave for live work. */
  reserve(charge: Charge, payer: Payer): number;
  /** What the payer may hold, if the charge leaves `free` for everyone else. Undefined where there is no such limit. */
  allowance(charge: Charge, payer: Payer, free: number): Allowance | undefined;
}

const LIVE_RESERVE = 0.1;
/**
 * A caller may hold this many times what is still free. One alone gets four fifths, so a newcomer always finds room,
 * and callers who all want more converge on equal parts. No list of active callers is needed, nor one among replicas.
 */
const HELD_PER_FREE = 4;
/** A month is shared out by the day. A cap on the whole would strand the rest where one key serves a whole site. */
const DAY_OF_MONTH = 0.1;

/** Whose share pays. Subscribers cause live work too, so it is held to a share like any caller. */
export function holderOf({ caller, priority }: Payer): string {
  return priority === 'live' ? 'live' : caller;
}

export function createShares(settings: Settings, source: string): Shares {
  const enabled = settings.get(UPSTREAM_FAIR_SHARES) ?? isExposed(settings);
  const queueWaitMs = settings.get(UPSTREAM_QUEUE_WAIT_MS);
  /** A window that can be waited out is shared by the queue's turns. */
  const isShared = ({ window }: Budget): boolean => enabled && (window === 'month' || window > queueWaitMs);

  return {
    reserve({ budget, amount }, { priority }) {
      if (!isShared(budget) || budget.window === 'month' || priority === 'live') return 0;
      return Math.max(0, Math.min(Math.floor(budget.limit * LIVE_RESERVE), budget.limit - amount));
    },
    allowance({ budget, amount }, payer, free) {
      if (!isShared(budget)) return undefined;
      const key = `share:${source}:${budget.name}:${holderOf(payer)}`;
      if (budget.window !== 'month') return { key, limit: HELD_PER_FREE * free + amount, window: budget.window };
      return { key, limit: Math.max(amount, Math.floor(budget.limit * DAY_OF_MONTH)), window: DAY_MS };
    },
  };
}
