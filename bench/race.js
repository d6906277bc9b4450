import assert from 'node:assert/strict';
import { httpLoad } from './http-load.js';
import { detail, figure, interleave, median } from './report.js';
import { post, startServer, vendorCalls } from './rig.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const ROUND_MS = 1500;
const WARM_UP_MS = 6000;

/** A name that ends in `+cache` gets a cache of finished bytes, or for Apollo its response cache plugin. */
export async function startPeers(names, data) {
  const peers = [];
  for (const name of names) {
    const [server, cache] = name.split('+');
    peers.push({ ...(await startServer(server, { ...data, bytesCache: cache !== undefined })), name });
  }
  return peers;
}

/** Checks that all give the same answers, then gives each one's median requests a second. The gateway comes first. */
export async function race(servers, nextBody) {
  for (const body of Array.from({ length: 5 }, nextBody)) {
    const [expected, ...others] = await Promise.all(
      servers.map(async (server) => JSON.parse(await post(server, body))),
    );
    for (const answer of others) assert.deepEqual(answer, expected);
  }
  // V8 compiles on the server's one core too, and needs a few seconds of it.
  for (const server of servers) await httpLoad(server, nextBody, WARM_UP_MS);
  const results = await interleave(servers, ROUNDS, async (server) => {
    const before = vendorCalls(server);
    const round = await httpLoad(server, nextBody, ROUND_MS);
    return { ...round, calls: vendorCalls(server) - before };
  });
  const rates = {};
  for (const [name, rounds] of Object.entries(results)) {
    const middle = (key) => median(rounds.map((round) => round[key]));
    const total = (key) => rounds.reduce((sum, round) => sum + round[key], 0);
    const calls = name === 'wickgate' ? `, ${figure(total('calls') / total('requests'))} vendor calls a request` : '';
    rates[name] = middle('perSecond');
    detail(
      `${name}: ${figure(rates[name])} requests a second, p99 ${figure(middle('p99Ms'))} ms, ${figure(middle('cpuUs'))} µs of CPU each${calls}`,
    );
  }
  return rates;
}

export const bestOf = (rates, names) => Math.max(...names.map((name) => rates[name]));
