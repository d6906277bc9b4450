import type { CandlePage, CandleQuery } from '../../../src/candles/types.ts';
import { GatewayError } from '../../../src/domain/errors.ts';
import { GRIDS, type Interval } from '../../../src/domain/grid.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall } from '../../support/runtime.ts';
import { simulatedCluster } from './cluster.ts';
import { seededDice } from './dice.ts';
import { simulatedMachine } from './machine.ts';
import { barsOf, isNamed, lineOf, type Trade } from './true-series.ts';
import { marketOf, ODDITIES, SHORT_REPLIES, simulatedVendor } from './vendor.ts';

const MINUTE = 60_000;
/** Within the time that confirming a gap takes. A vendor that is wrong for longer is believed. */
const FAULTY_MS = 50 * MINUTE;

/** Plays seeded queries and faults against two replicas, and judges each page by the trades. */
export async function playQueries(seed: number, interval: Interval) {
  const dice = seededDice(seed);
  const { below, chance, pick } = dice;
  const { lengthMs } = GRIDS[interval];
  const floor = (timeMs: number) => timeMs - (timeMs % lengthMs);
  const startMs = Date.UTC(2026, 2, 10, 12) + below(60 * MINUTE);
  const clock = manualClock(startMs);
  const listedAtMs = startMs + (chance(0.3) ? below(20 * MINUTE) : -60 * MINUTE);
  const trades: Trade[] = [];
  for (let atMs = listedAtMs; atMs < startMs + FAULTY_MS; atMs += 1 + below(MINUTE * (chance(0.05) ? 8 : 1))) {
    trades.push({ atMs, price: 100 + below(50), size: 1 + below(9) });
  }

  const vendor = simulatedVendor(clock, trades, { socket: 'none' });
  const machines = [0, 1].map(() => simulatedMachine(clock, dice));
  const cluster = simulatedCluster(
    machines.map(({ runtime }) => runtime),
    { sharesCache: chance(0.5) },
  );
  const replicas = cluster.replicas.map(({ history, runtime }) => ({
    history,
    market: marketOf(vendor.seriesFor(runtime)),
    served: { fromMs: Infinity, toMs: 0 },
  }));
  const anyMinute = () => Math.floor((startMs + below(90 * MINUTE)) / MINUTE - 60) * MINUTE;
  const oddForGood = new Map(chance(0.3) ? [[anyMinute(), pick(ODDITIES)]] : []);
  const faults: string[] = [];
  const met = { pages: 0, errors: 0, named: 0, unnamedEdges: 0 };

  function judge(query: Partial<CandleQuery>, page: CandlePage, served: { fromMs: number; toMs: number }) {
    const { candles, warnings, provenance } = page;
    const [oldest, newest] = [candles[0]?.openTimeMs, candles.at(-1)?.openTimeMs];
    served.fromMs = Math.min(served.fromMs, oldest ?? Infinity);
    served.toMs = Math.max(served.toMs, newest ?? 0);
    const fault = (what: string) => faults.push(`${what} at +${clock.now() - startMs} ms in ${JSON.stringify(query)}`);
    const fromMs = query.last && page.hasPreviousPage ? oldest : query.fromMs;
    const isAllInDoubt = candles.length === 0 && warnings.some(({ code }) => code === 'GAP');
    const truth = barsOf(trades, lengthMs, clock.now(), fromMs, query.toMs);
    const given = new Map(candles.map((candle) => [candle.openTimeMs, candle]));
    if (candles.some(({ openTimeMs }) => !truth.some((bar) => bar.openTimeMs === openTimeMs)))
      fault('an invented candle');

    for (const bar of truth) {
      const candle = given.get(bar.openTimeMs);
      const isOver = bar.openTimeMs + lengthMs <= clock.now();
      if (candle?.closed && !isOver) fault(`closed early: ${lineOf(candle)}`);
      const isLate = !candle?.closed && bar.openTimeMs + lengthMs + 5000 < clock.now();
      if (candle && lineOf(candle) === lineOf(bar) && !isLate) continue;
      if (
        provenance.some(({ stale }) => stale) ||
        warnings.some(({ code }) => code === 'SOURCE_SKIPPED') ||
        isAllInDoubt ||
        isNamed(warnings, bar.openTimeMs)
      )
        met.named++;
      // A reply with rows, but not its outermost ones, is to the letter what a listing or a lull gives.
      else if (
        (bar.openTimeMs <= served.fromMs || bar.openTimeMs >= served.toMs) &&
        page.freshUntilMs < Infinity &&
        hasBeenShort
      )
        met.unnamedEdges++;
      // The vendor's time is known to a second.
      else if (candle || bar.openTimeMs < clock.now() - 1000)
        fault(`${candle ? lineOf(candle) : 'nothing'} for ${lineOf(bar)}`);
    }
  }

  const shortReplies = chance(0.6) ? (['empty'] as const) : SHORT_REPLIES;
  let hasBeenShort = false;
  while (clock.now() < startMs + FAULTY_MS - 10 * MINUTE) {
    // Longer than any unsettled candle is kept.
    await clock.advance(15_000 + below(chance(0.5) ? 10 * MINUTE : MINUTE));
    if (chance(0.3)) pick(machines).jump();
    vendor.shortReplies = chance(0.2) ? pick(shortReplies) : undefined;
    hasBeenShort ||= vendor.shortReplies !== undefined && vendor.shortReplies !== 'empty';
    vendor.oddRows = new Map([...oddForGood, ...(chance(0.3) ? [[anyMinute(), pick(ODDITIES)] as const] : [])]);
    vendor.error = chance(0.1)
      ? new GatewayError('UPSTREAM_RATE_LIMITED', 'Banned.', { retryAfterSeconds: 600 })
      : undefined;

    const { history, market, served } = pick(replicas);
    const fromMs = floor(clock.now() - below(70 * MINUTE));
    const query = pick([{ last: 1 + below(20) }, { fromMs }, { fromMs, toMs: fromMs + lengthMs * (1 + below(20)) }]);
    try {
      judge(query, await history.page({ market, interval, ...query }, testCall()), served);
      met.pages++;
    } catch (error) {
      if (error !== vendor.error) throw error;
      met.errors++;
    }
  }

  // The vendor is well again. After the last confirmation only the rows that stay odd are missing, with a warning.
  Object.assign(vendor, { shortReplies: undefined, oddRows: oddForGood, error: undefined });
  await clock.advance(2 * 60 * MINUTE);
  const fromMs = floor(listedAtMs);
  const readable = trades.filter(({ atMs }) => !oddForGood.has(atMs - (atMs % MINUTE)));
  const lostMs = trades.filter((trade) => !readable.includes(trade)).map(({ atMs }) => floor(atMs));
  const finals = [];
  for (const { history, market } of replicas) {
    const { candles, warnings } = await history.page({ market, interval, fromMs }, testCall());
    const dropped = warnings.filter(({ code }) => code === 'ROWS_DROPPED');
    finals.push({
      lines: candles.map(lineOf),
      namesLostRows: lostMs.every((ms) => isNamed(dropped, ms)),
      warnsOfRows: dropped.length > 0,
    });
  }
  const truth = {
    lines: barsOf(readable, lengthMs, clock.now()).map(lineOf),
    namesLostRows: true,
    warnsOfRows: lostMs.length > 0,
  };
  return { faults, met, finals, truth };
}
