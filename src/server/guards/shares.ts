import type { Stop } from '../../domain/clock.ts';
import { type GatewayPlugin, known } from '../execution/operation.ts';
import { type Limits, overLimit } from './limits.ts';

/** The work that one caller gets in each turn of the event loop, in units of cost: a millisecond or two. */
export const TURN_COST = 1500;
/** What any operation takes beside its fields. */
export const OPERATION_COST = 50;
/** More large operations of one caller wait, since each holds its half-made answer in memory. */
const MAX_LARGE_AT_ONCE = 4;
/** The system's own buffers take an answer up to this size. */
export const SMALL_ANSWER_BYTES = 16 * 1024;

/** What each caller may take of this process. `holder` is `Caller.holder`. */
export interface Shares {
  /** A promise if the caller must wait for a later turn before it does this much work. */
  takeTurn(holder: string, cost: number): Promise<void> | undefined;
  /** Waits until the caller may start another large operation, and gives the function that ends it. */
  startLarge(holder: string): Promise<Stop>;
  /** False while the caller has too much unread. */
  isReading(holder: string): boolean;
  /** Throws `LIMIT_EXCEEDED` unless `isReading`. */
  requireReader(holder: string): void;
  /** Counts bytes as waiting for the caller until the returned function is called. */
  holdUnread(holder: string, bytes: number): Stop;
}

interface Share {
  /** Above one turn's worth, the excess is worked off in later turns. */
  spent: number;
  readonly waitingForTurn: { readonly cost: number; resume(): void }[];
  large: number;
  readonly waitingToStart: (() => void)[];
  unreadBytes: number;
}

export function createShares(limits: Limits): Shares {
  const shares = new Map<string, Share>();
  const busy = new Map<string, Share>();

  function shareOf(holder: string): Share {
    const share = shares.get(holder) ?? { spent: 0, waitingForTurn: [], large: 0, waitingToStart: [], unreadBytes: 0 };
    shares.set(holder, share);
    return share;
  }

  function forgetIfIdle(holder: string, { spent, large, unreadBytes }: Share): void {
    if (spent + large + unreadBytes === 0) shares.delete(holder);
  }

  /** Node reads every socket between two turns, so a light caller waits for one turn of each heavy one at most. */
  function nextTurn(): void {
    for (const [holder, share] of busy) {
      share.spent = Math.max(0, share.spent - TURN_COST);
      while (share.spent < TURN_COST) {
        const next = share.waitingForTurn.shift();
        if (!next) break;
        share.spent += next.cost;
        next.resume();
      }
      if (share.spent > 0) continue;
      busy.delete(holder);
      forgetIfIdle(holder, share);
    }
    if (busy.size > 0) setImmediate(nextTurn);
  }

  /** Calls `release` the first time only. */
  function once(holder: string, share: Share, release: () => void): Stop {
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      release();
      forgetIfIdle(holder, share);
    };
  }

  const isReading = (holder: string): boolean => (shares.get(holder)?.unreadBytes ?? 0) < limits.unreadBytes;

  return {
    takeTurn(holder, wanted) {
      const cost = Math.max(1, Math.ceil(wanted));
      const share = busy.get(holder) ?? shareOf(holder);
      if (busy.size === 0) setImmediate(nextTurn);
      busy.set(holder, share);
      if (share.spent >= TURN_COST) return new Promise((resume) => share.waitingForTurn.push({ cost, resume }));
      share.spent += cost;
      return undefined;
    },
    async startLarge(holder) {
      const share = shareOf(holder);
      if (++share.large > MAX_LARGE_AT_ONCE) await new Promise<void>((start) => share.waitingToStart.push(start));
      return once(holder, share, () => {
        share.large--;
        share.waitingToStart.shift()?.();
      });
    },
    isReading,
    requireReader(holder) {
      if (isReading(holder)) return;
      const cause = `Over ${limits.unreadBytes} bytes of earlier answers are still unread`;
      throw overLimit('unreadBytes', cause, 'Read them, or ask for fewer large pages at once.', true);
    },
    holdUnread(holder, bytes) {
      const share = shareOf(holder);
      share.unreadBytes += bytes;
      return once(holder, share, () => {
        share.unreadBytes -= bytes;
      });
    },
  };
}

/** Makes an operation wait for its caller's turn before it is parsed and validated. */
export function useTurns({ takeTurn }: Shares): GatewayPlugin {
  return {
    onParams({ params, context: { wickgate: operation } }) {
      if (operation.answer) return undefined;
      operation.watchClient?.();
      const length = typeof params?.query === 'string' ? params.query.length : 0;
      return takeTurn(known(operation, 'caller').holder, OPERATION_COST + length / 4);
    },
  };
}
