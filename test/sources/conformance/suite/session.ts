import { type Clock, systemClock } from '../../../../src/domain/clock.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../../../src/domain/grid.ts';
import { formatTime, type TimeRange } from '../../../../src/domain/time.ts';
import { startTestGateway } from '../../../support/gateway.ts';
import type { SourceDescription, Subject } from './description.ts';

const QUANTITIES = ['open', 'high', 'low', 'close', 'volume', 'quoteVolume', 'trades'];
export const CANDLE_FIELDS = `openTime closeTime closed filled ${QUANTITIES.join(' ')}`;

export const CANDLES = `
  query ($market: String!, $interval: Interval!, $from: DateTime, $to: DateTime, $fillGaps: Boolean = false,
         $first: Int, $after: String, $last: Int, $before: String) {
    candles(market: $market, interval: $interval, from: $from, to: $to, fillGaps: $fillGaps,
            first: $first, after: $after, last: $last, before: $before) {
      nodes { ${CANDLE_FIELDS} }
      pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
      provenance { source stale }
      warnings { code }
    }
  }`;

export const UPDATES = `
  subscription ($market: String!, $interval: Interval!, $from: DateTime) {
    candleUpdates(market: $market, interval: $interval, from: $from) { kind candle { ${CANDLE_FIELDS} } }
  }`;

/** Follows the cursors to the end of the list, in the direction that `first` or `last` gives. */
export async function readAllPages(readPage, variables) {
  const pages = [await readPage(variables)];
  if ('first' in variables) {
    while (pages.at(-1).pageInfo.hasNextPage) {
      pages.push(await readPage({ ...variables, after: pages.at(-1).pageInfo.endCursor }));
    }
  } else {
    while (pages[0].pageInfo.hasPreviousPage) {
      pages.unshift(await readPage({ ...variables, before: pages[0].pageInfo.startCursor }));
    }
  }
  return pages.flatMap((page) => page.nodes);
}

/** Stands still, so the forming candle can be compared. A timer fires in real time, or when a jump passes it. */
export function steppedClock(start: string): Clock & { jump(ms: number): void } {
  let nowMs = Date.parse(start);
  const timers = new Set<{ dueMs: number; fire(): void }>();
  return {
    now: () => nowMs,
    after(delayMs, task) {
      const fire = () => stop() && task();
      const timer = { dueMs: nowMs + delayMs, fire };
      const stopWaiting = systemClock.after(delayMs, fire);
      function stop() {
        stopWaiting();
        return timers.delete(timer);
      }
      timers.add(timer);
      return stop;
    },
    jump(ms) {
      nowMs += ms;
      for (const timer of [...timers]) if (timer.dueMs <= nowMs) timer.fire();
    },
  };
}

/** A fresh gateway and sandbox for one test. */
export async function openSession(
  description: SourceDescription,
  subject: Subject & { readings?: object } = description,
) {
  const { source, sources = [source], env, replies } = description;
  const clock = steppedClock('2026-03-10T12:34:30Z');
  const readings = { ...description.readings, ...subject.readings };
  const gateway = await startTestGateway({ sources, env, clock, readings });
  const vendor = gateway.vendor(source);
  const market = typeof subject.market === 'string' ? subject.market : subject.market(gateway.world);
  const grid = GRIDS[description.interval];
  const variables = (rest) => ({ market, interval: description.interval, ...rest });
  const startedAtMs = clock.now();

  /** The range between two periods, counted from the one that was forming at the start. */
  function periods(from: number, to: number, interval = description.interval): TimeRange {
    const openOf = (offset: number) => floorToGrid(GRIDS[interval], startedAtMs, offset);
    return { fromMs: openOf(from), toMs: openOf(to) };
  }

  return {
    gateway,
    vendor,
    clock,
    grid,
    periods,
    /** Forty periods that are over. */
    past: periods(-45, -5),
    page: async (rest) => (await gateway.data(CANDLES, variables(rest))).candles,
    failure: (rest) => gateway.error(CANDLES, variables(rest)),
    subscribe: (rest = {}) => gateway.subscribe(UPDATES, variables(rest)),
    candleRequests: () => vendor.requests.filter(({ path }) => path.includes(replies.path)).length,

    /** What clients must get for the range. */
    expected(range: TimeRange, interval: Interval = description.interval) {
      return subject.truth(gateway.world, GRIDS[interval], range).map((row) => {
        const closeTimeMs = closeTimeOf(GRIDS[interval], row.openTimeMs);
        return {
          ...Object.fromEntries(Object.entries(row).filter(([key]) => QUANTITIES.includes(key))),
          openTime: formatTime(row.openTimeMs),
          closeTime: formatTime(closeTimeMs),
          closed: closeTimeMs <= clock.now(),
          filled: false,
        };
      });
    },

    /** Changes the rows of the vendor's replies until the returned function is called. */
    editRows(edit: (rows: unknown[]) => unknown[]) {
      return vendor.override((request, proceed) => {
        if (!request.path.includes(replies.path)) return undefined;
        const reply = proceed();
        return (reply.status ?? 200) === 200 ? { ...reply, body: replies.editRows(reply.body, edit) } : reply;
      });
    },
  };
}

export function bounds({ fromMs, toMs }: TimeRange) {
  return { from: formatTime(fromMs), to: formatTime(toMs) };
}
