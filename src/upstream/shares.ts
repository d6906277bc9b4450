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

export type Payer = Pick<Call, 'caller' | 'onBehalfOf' | 'priority'>;

/** A part of a budget from which a charge can be paid. */
export interface Share {
  /** How much of the budget must be left for live work. */
  readonly reserve: number;
  /** What its holder may have, if the charge leaves `free` for everyone else. Absent where there is no such limit. */
  readonly allowance?: (free: number) => Allowance;
}

/** The rules that keep one caller from spending a budget that others need too. */
export interface Shares {
  /** The shares that are open to this payer, in the order in which to try them. */
  open(charge: Charge, payer: Payer): Share[];
}

const LIVE_RESERVE = 0.1;
/**
 * A caller may hold this many times what is still free. One alone gets four fifths, so a newcomer always finds room,
 * and callers who all want more converge on equal parts. No list of active callers is needed, nor one among replicas.
 */
const HELD_PER_FREE = 4;
/** A month is shared out by the day. A cap on the whole would strand the rest where one key serves a whole site. */
const DAY_OF_MONTH = 0.1;
/** What one caller's live work gets on top of its share, so that its own queries do not stop its streams. */
const LIVE_EXTRA = LIVE_RESERVE / 2;

/** Each costs a look at a counter when shares run short, and it is rare for this many to be spent at once. */
export const MAX_PAYERS = 3;

/** Those whose shares may pay, at least one. */
export function callersOf({ caller, onBehalfOf }: Payer): string[] {
  const callers = new Set<string>();
  for (const other of onBehalfOf?.() ?? []) if (callers.add(other).size >= MAX_PAYERS) break;
  return callers.size > 0 ? [...callers] : [caller];
}

export function createShares(settings: Settings, client: string): Shares {
  const enabled = settings.get(UPSTREAM_FAIR_SHARES) ?? isExposed(settings);
  const queueWaitMs = settings.get(UPSTREAM_QUEUE_WAIT_MS);

  return {
    open({ budget: { name, limit, window }, amount }, payer) {
      // A window that can be waited out is shared by the queue's turns.
      if (!enabled || (window !== 'month' && window <= queueWaitMs)) return [{ reserve: 0 }];
      const span = window === 'month' ? DAY_MS : window;
      const part = (fraction: number): number => Math.max(amount, Math.floor(limit * fraction));
      const share = (holder: string, reserve: number, most: (free: number) => number): Share => ({
        reserve,
        allowance: (free) => ({ key: `share:${client}:${name}:${holder}`, limit: most(free), window: span }),
      });
      const reserve = Math.max(0, Math.min(Math.floor(limit * LIVE_RESERVE), limit - amount));
      const own = (caller: string): Share =>
        window === 'month'
          ? share(caller, 0, () => part(DAY_OF_MONTH))
          : share(caller, reserve, (free) => HELD_PER_FREE * free + amount);
      const extra = (caller: string): Share => share(`live:${caller}`, 0, () => part(LIVE_EXTRA));
      const holders = callersOf(payer);
      return [...holders.map(own), ...(payer.priority === 'live' ? holders.map(extra) : [])];
    },
  };
}
