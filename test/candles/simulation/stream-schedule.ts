import { GatewayError } from '../../../src/domain/errors.ts';
import { GRIDS, type Interval } from '../../../src/domain/grid.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall } from '../../support/runtime.ts';
import { simulatedClient } from './client.ts';
import { simulatedCluster } from './cluster.ts';
import { seededDice } from './dice.ts';
import { simulatedMachine } from './machine.ts';
import { barsOf, lineOf, type Trade } from './true-series.ts';
import {
  GRACE_MS,
  marketOf,
  ODDITIES,
  SETTLE_MS,
  SHORT_REPLIES,
  simulatedVendor,
  type VendorOptions,
} from './vendor.ts';

export interface Shape extends VendorOptions {
  interval: Interval;
  wanted: Interval;
  /** How long the market trades and the faults last. */
  durationMs: number;
}

/** Long enough for the last retry, the last close and the last correction. */
const CALM_MS = 200_000;

/** A gap that was first seen during a fault is asked about again after five minutes, or with the next review. */
const HEALING_MS = 420_000;

/** Plays one seeded schedule of faults against the real engines, and gives what the clients saw beside the truth. */
export async function playSchedule(seed: number, shape: Shape) {
  const dice = seededDice(seed);
  const { below, chance, pick } = dice;
  const { durationMs, wanted } = shape;
  const periodMs = GRIDS[shape.interval].lengthMs;
  const wantedMs = GRIDS[wanted].lengthMs;
  const startMs = Date.UTC(2026, 2, 10, 12) + below(3_600_000);
  const endMs = startMs + durationMs;
  const clock = manualClock(startMs);
  const at = (timeMs: number, task: () => void) => void clock.after(timeMs - clock.now(), task);
  /** Whether the vendor changes its past, or its REST trails by more than it declares. Only then may corrections come. */
  const revises = chance(0.3);

  /** Whether REST leaves rows out, or spoils them, for a while. */
  const omits = chance(0.3);
  const listedAtMs = startMs + (chance(0.15) ? below(durationMs / 2) : -12 * periodMs);

  const trades: Trade[] = [];
  for (let atMs = listedAtMs; atMs < endMs; atMs += 1 + below(periodMs * (chance(0.1) ? 3 : 0.5))) {
    trades.push({ atMs, price: 100 + below(50), size: 1 + below(9) });
    if (!revises || !chance(0.15)) continue;
    const revision = { atMs, price: 90 + below(70), size: 1 + below(9) };
    const revisedAtMs = atMs + below(SETTLE_MS - 25_000);
    trades.push(chance(0.7) ? { ...revision, reportedAtMs: revisedAtMs } : { ...revision, bustedAtMs: revisedAtMs });
  }

  const vendor = simulatedVendor(clock, trades, shape);
  vendor.latencyMs = below(400);
  vendor.restLagMs = below(revises ? 20_000 : GRACE_MS);
  vendor.renewalHelps = chance(0.7);
  const unruliness = below(4) / 10;
  function push(timeMs: number) {
    const frame = vendor.frame(timeMs);
    if (chance(unruliness / 2)) return;
    if (chance(unruliness)) clock.after(below(50_000), () => vendor.deliver(frame));
    else vendor.deliver(frame);
    if (chance(unruliness)) clock.after(below(50_000), () => vendor.deliver(frame));
  }
  if (shape.socket !== 'none') {
    for (const { atMs, reportedAtMs, bustedAtMs } of trades) {
      for (const pushMs of [reportedAtMs ?? atMs, bustedAtMs ?? 0]) if (pushMs > startMs) at(pushMs, () => push(atMs));
    }
  }
  for (
    let closeMs = startMs - (startMs % periodMs);
    shape.socket === 'flagged' && closeMs < endMs;
    closeMs += periodMs
  ) {
    at(closeMs + periodMs + below(300), () => push(closeMs));
  }

  const env = { STREAM_MAX_UNREAD: chance(0.5) ? '2' : '5000' };
  const machines = Array.from({ length: chance(0.3) ? 2 : 1 }, () => simulatedMachine(clock, dice, env));
  const cluster = simulatedCluster(
    machines.map(({ runtime }) => runtime),
    { sharesCache: chance(0.5) },
  );
  const replicas = cluster.replicas.map((replica) => ({
    ...replica,
    market: marketOf(vendor.seriesFor(replica.runtime)),
  }));
  const clients = [undefined, startMs - below(10 * periodMs)].map((fromMs) =>
    simulatedClient(clock, {
      interval: wanted,
      fromMs,
      // A correction that an outage held up may be older than the time in which candles settle.
      overlapMs: omits || revises ? Infinity : 0,
      truthIn: revises ? undefined : (from, to) => barsOf(trades, wantedMs, endMs, from, to),
      pickReplica: () => pick(replicas),
    }),
  );

  const fail = (error?: Error) => () => {
    vendor.error = error;
  };
  const socketUp = () => vendor.setSocket('up');
  const faults: [begin: (forMs: number) => void, end?: () => void][] = [
    [() => vendor.setSocket('down'), socketUp],
    [() => vendor.setSocket('silent'), socketUp],
    [fail(new GatewayError('UPSTREAM_RATE_LIMITED', '429', { retryAfterSeconds: 1 + below(20) })), fail()],
    [
      (forMs) =>
        fail(
          new GatewayError('UPSTREAM_RATE_LIMITED', 'Banned.', {
            retryAfterSeconds: Math.min(120, Math.ceil(forMs / 1000)),
          }),
        )(),
      fail(),
    ],
    [() => pick(machines).jump()],
    [() => pick(machines).jump()],
    [fail(new GatewayError('UPSTREAM_UNAVAILABLE', '503')), fail()],
    [(forMs) => clients[below(2)]?.pause(forMs)],
    [() => clients[below(2)]?.disconnect()],
    [() => cluster.cut(true), () => cluster.cut(false)],
    [() => cluster.handOver()],
  ];
  for (let count = 2 + below(10); count > 0; count--) {
    const [begin, end] = faults[below(faults.length)] ?? [];
    const fromMs = startMs + below(durationMs);
    const forMs = Math.min(below(durationMs / 2), endMs - fromMs);
    at(fromMs, () => begin?.(forMs));
    at(fromMs + forMs, () => end?.());
  }

  if (omits) {
    const fromMs = startMs + (chance(0.2) ? 0 : below(durationMs));
    const oddMs = fromMs - (fromMs % periodMs) + (below(4) - 2) * periodMs;
    const fault = chance(0.6) ? { shortReplies: pick(SHORT_REPLIES) } : { oddRows: new Map([[oddMs, pick(ODDITIES)]]) };
    if (fromMs === startMs) Object.assign(vendor, fault);
    at(fromMs, () => Object.assign(vendor, fault));
    at(Math.min(endMs, fromMs + below(240_000)), () =>
      Object.assign(vendor, { shortReplies: undefined, oddRows: new Map() }),
    );
  }

  await clock.advance(durationMs + wantedMs + (omits ? HEALING_MS : CALM_MS));
  // The clock stands still during the queries below, so no call may be waiting for it.
  vendor.latencyMs = 0;
  await clock.advance(1000);

  const outcomes = [];
  for (const client of clients) {
    const fromMs = client.startMs() ?? 0;
    const { history, market } = pick(replicas);
    const query = { market, interval: wanted, fromMs: fromMs - (fromMs % wantedMs), first: 5000 };
    const { candles } = await history.page(query, testCall());
    const truth = barsOf(trades, wantedMs, clock.now(), query.fromMs).map(lineOf);
    outcomes.push({ ...client.seen, built: client.candles(), queried: candles.map(lineOf), truth });
    await client.leave();
  }
  await clock.advance(5000);
  const leftovers = {
    timers: clock.pendingTimers(),
    watchers: vendor.watchers(),
    open: cluster.replicas.reduce((sum, { stream }) => sum + stream.stats().feeds + stream.stats().subscribers, 0),
  };
  return { corrects: revises || omits, outcomes, leftovers };
}
