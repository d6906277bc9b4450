import { type Call, ownCall } from '../../domain/call.ts';
import type { Clock, Stop } from '../../domain/clock.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { DAY_MS } from '../../domain/time.ts';
import type { SourceSet } from '../../sources/source.ts';

/** The polls of one kind of market take at most this part of a source's budget, which leaves the rest to queries. */
const BUDGET_SHARE = 1 / 3;
/** Nobody watches around the clock, so polls may spend a month's budget faster, but not within this time. */
const MONTH_LASTS_MS = 3 * DAY_MS;
/** Budgets that count weight look roomier than they are. */
const MIN_REQUEST_GAP_MS = 200;
/** A market that is nearly due goes with those that are, so that they stay in one batch. */
const EARLY_MS = 500;

export interface Polled {
  readonly symbol: string;
  /** Can change at any time, but the poller must be told of an earlier one through `wakeBy`. */
  dueAtMs(): number;
  /** Never rejects. */
  poll(call: Call): Promise<void>;
}

export interface Poller {
  add(polled: Polled): Stop;
  wakeBy(dueAtMs: number): void;
}

/** Polls markets that share requests in rounds, and pauses after each for as long as its requests are worth. */
export function createPoller(
  clock: Clock,
  sources: SourceSet,
  viewersOf: (symbols: readonly string[]) => string[],
  closed: AbortSignal,
): Poller {
  const markets = new Set<Polled>();
  let timer: { dueAtMs: number; stop: Stop } | undefined;
  let isBusy = false;
  let notBeforeMs = 0;

  async function gapOf(source: SourceName): Promise<number> {
    const budgets = (await sources.get(source)?.client.budgets()) ?? [];
    const gaps = budgets.map(
      ({ window, limit }) => (window === 'month' ? MONTH_LASTS_MS : window / BUDGET_SHARE) / limit,
    );
    return Math.max(MIN_REQUEST_GAP_MS, ...gaps);
  }

  async function round(): Promise<void> {
    timer = undefined;
    isBusy = true;
    const startMs = clock.now();
    const requests = new Map<SourceName, number>();
    const spend = (source: SourceName): void => void requests.set(source, (requests.get(source) ?? 0) + 1);
    const due = [...markets].filter((market) => market.dueAtMs() <= startMs + EARLY_MS);
    const viewers = viewersOf(due.map(({ symbol }) => symbol));
    const call: Call = { ...ownCall(closed), onBehalfOf: () => viewers, spend };
    try {
      await Promise.all(due.map((market) => market.poll(call)));
      const pauses = await Promise.all([...requests].map(async ([source, count]) => count * (await gapOf(source))));
      notBeforeMs = startMs + Math.max(MIN_REQUEST_GAP_MS, ...pauses);
    } finally {
      isBusy = false;
      for (const market of markets) wakeBy(market.dueAtMs());
    }
  }

  function wakeBy(wantedMs: number): void {
    const dueAtMs = Math.max(wantedMs, notBeforeMs);
    if (isBusy || closed.aborted || dueAtMs >= (timer?.dueAtMs ?? Number.POSITIVE_INFINITY)) return;
    timer?.stop();
    timer = { dueAtMs, stop: clock.after(dueAtMs - clock.now(), () => void round()) };
  }

  return {
    wakeBy,
    add(market) {
      markets.add(market);
      wakeBy(market.dueAtMs());
      return () => {
        markets.delete(market);
        if (markets.size > 0) return;
        timer?.stop();
        timer = undefined;
      };
    },
  };
}
