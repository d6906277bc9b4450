import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { simulatedBases } from '../queries.js';
import { detail, figure, interleave, median, quantile, verdict } from '../report.js';
import { startGateway, startServer, startVendors, withoutSleeping } from '../rig.js';
import { subscribe, ticker, until, updateFor } from '../socket-load.js';

const TICKS_A_ROUND = 10;

/** Subscribers of one market. `round` sends ticks one by one, and gives the server's CPU time for each message. */
export async function audience(server, size, push) {
  const state = { tick: 0, received: 0, message: '' };
  const leave = await subscribe(server, Array(size).fill('BTC'), (tick, message) => {
    if (tick === state.tick) Object.assign(state, { received: state.received + 1, message });
  });
  await setTimeout(2000);

  async function round() {
    const beforeUs = await server.cpuUs();
    for (let i = 0; i < TICKS_A_ROUND; i++) {
      state.received = 0;
      push(++state.tick);
      await withoutSleeping(() => until(() => state.received === size, `a tick from ${server.name}`));
    }
    return ((await server.cpuUs()) - beforeUs) / TICKS_A_ROUND / size;
  }
  return { name: server.name, state, round, leave };
}

export async function oneTick() {
  const sandbox = await startVendors({ still: true });
  const push = ticker(sandbox);
  const ours = await audience(await startGateway(sandbox), 5000, (tick) => push('BTC', tick));
  await ours.round();
  const { message } = ours.state;

  const audiences = [ours];
  for (const name of ['limit', 'mercurius']) {
    const server = await startServer(name);
    const theirs = await audience(server, 5000, (tick) => server.publish(updateFor(message, tick)));
    await theirs.round();
    assert.deepEqual(JSON.parse(theirs.state.message).payload, JSON.parse(message).payload);
    audiences.push(theirs);
  }

  const results = await interleave(audiences, 15, ({ round }) => round());
  for (const { leave } of audiences) leave();
  const [wickgate, limit, mercurius] = Object.values(results).map(median);
  detail(
    `µs of CPU a message: wickgate ${figure(wickgate)}, prepared frame ${figure(limit)}, Mercurius ${figure(mercurius)}`,
  );
  verdict(wickgate <= 1.45 * limit, `${figure(wickgate / limit)} times one prepared frame (at most 1.45)`);
  verdict(wickgate <= 0.4 * mercurius, `${figure(wickgate / mercurius)} of Mercurius (at most 0.4)`);
}

export async function manyMarkets() {
  const [subscribers, seconds, bases] = [10_000, 20, simulatedBases(100)];
  const sandbox = await startVendors({ still: true });
  const gateway = await startGateway(sandbox);
  const before = await gateway.memory();
  const [sentAtMs, delaysMs] = [[], []];
  let snapshots = 0;
  const everyone = Array.from({ length: subscribers }, (_, i) => bases[i % bases.length]);
  const leave = await subscribe(gateway, everyone, (tick) =>
    tick === 0 ? snapshots++ : delaysMs.push(performance.now() - sentAtMs[tick]),
  );
  await until(
    () => snapshots >= subscribers && sandbox.vendor('BINANCE').topics().length === bases.length,
    'the snapshots',
  );
  await setTimeout(3000);

  // Each market ticks once a second.
  const push = ticker(sandbox);
  const startedMs = performance.now();
  for (let tick = 1; tick <= seconds * bases.length; tick++) {
    await setTimeout(Math.max(0, startedMs + (tick * 1000) / bases.length - performance.now()));
    sentAtMs[tick] = performance.now();
    push(bases[tick % bases.length], tick);
  }
  await setTimeout(2000);
  const after = await gateway.memory();
  leave();

  const eachKb = (measure) => (after[measure] - before[measure]) / subscribers / 1000;
  const lost = seconds * subscribers - delaysMs.length;
  detail(`from push to client: p50 ${figure(quantile(delaysMs, 0.5))} ms, p99 ${figure(quantile(delaysMs, 0.99))} ms`);
  verdict(
    eachKb('rss') <= 30,
    `${figure(eachKb('rss'))} KB resident a subscriber, ${figure(eachKb('heapUsed'))} of it heap (at most 30)`,
  );
  verdict(lost === 0, `${lost} of ${figure(seconds * subscribers)} messages lost`);
}
