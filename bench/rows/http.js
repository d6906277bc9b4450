import assert from 'node:assert/strict';
import { httpLoad } from '../http-load.js';
import { MINUTE_MS, pageQuery, poolQuery, START_MS, varyingPages } from '../queries.js';
import { detail, figure, interleave, median, verdict } from '../report.js';
import { post, startGateway, startServer, startVendors } from '../rig.js';

const ROUNDS = 5;
const ROUND_MS = 2000;
const PEERS = ['yoga', 'mercurius', 'apollo'];

async function startPeers(options) {
  const peers = [];
  for (const name of PEERS) peers.push(await startServer(name, options));
  return peers;
}

async function withCandles() {
  const gateway = await startGateway(await startVendors());
  const { data } = JSON.parse(await post(gateway, pageQuery(START_MS, 3000)));
  return { gateway, candles: data.candles.edges.map(({ node }) => node) };
}

/** Checks that all give the same answers, then gives each one's median requests a second. */
async function race(servers, nextBody) {
  for (const body of Array.from({ length: 5 }, nextBody)) {
    const [expected, ...others] = await Promise.all(
      servers.map(async (server) => JSON.parse(await post(server, body))),
    );
    for (const answer of others) assert.deepEqual(answer, expected);
  }
  const results = await interleave(servers, ROUNDS, (server) => httpLoad(server, nextBody, ROUND_MS));
  const rates = {};
  for (const [name, rounds] of Object.entries(results)) {
    rates[name] = median(rounds.map(({ perSecond }) => perSecond));
    detail(
      `${name}: ${figure(rates[name])} requests a second, ${figure(median(rounds.map(({ cpuUs }) => cpuUs)))} µs of CPU each`,
    );
  }
  return rates;
}

export async function samePage() {
  const { gateway, candles } = await withCandles();
  const body = pageQuery(START_MS + 100 * MINUTE_MS);
  const text = await post(gateway, body);
  detail(`the answer is ${figure(text.length / 1000)} KB`);
  const rates = await race(
    [gateway, await startServer('limit', { text }), ...(await startPeers({ candles, cache: true }))],
    () => body,
  );
  const bestPeer = Math.max(...PEERS.map((name) => rates[name]));
  verdict(
    rates.wickgate >= 0.6 * rates.limit,
    `${figure((100 * rates.wickgate) / rates.limit)} % of prepared bytes (target: 60 %)`,
  );
  verdict(
    rates.wickgate > bestPeer,
    `${figure(rates.wickgate / bestPeer)} times the best peer with its cache (target: above 1)`,
  );
}

export async function varyingPage() {
  const { gateway, candles } = await withCandles();
  const { wickgate, mercurius } = await race([gateway, ...(await startPeers({ candles }))], varyingPages());
  verdict(wickgate >= mercurius, `${figure(wickgate / mercurius)} times Mercurius with JIT (target: 1, aim: 2)`);
}

export async function smallQuery() {
  const sandbox = await startVendors({ sources: ['HYDRIC'], still: true });
  const gateway = await startGateway(sandbox);
  const known = sandbox.world.pools.filter(({ chain, kind }) => chain.slug === 'ethereum' && kind === 'V3');
  const bodies = known.map(({ address }) => poolQuery(address));
  const pools = await Promise.all(bodies.map(async (body) => JSON.parse(await post(gateway, body)).data.pool));
  let count = 0;
  const { wickgate, yoga } = await race(
    [gateway, ...(await startPeers({ pools }))],
    () => bodies[count++ % bodies.length],
  );
  verdict(wickgate >= yoga, `${figure(wickgate / yoga)} times stock Yoga, over ${pools.length} pools (target: 1)`);
}
