import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { portfolioQuery } from '../queries.js';
import { detail, figure, verdict } from '../report.js';
import { apiKey, post, startGateway, startVendors, vendorCalls } from '../rig.js';

const WATCH_MS = 30_000;

async function coldGateway() {
  const sandbox = await startVendors({ sources: ['RPC'] });
  return startGateway(sandbox);
}

async function requestsForWallet(positions) {
  const gateway = await coldGateway();
  const { data } = JSON.parse(await post(gateway, portfolioQuery(positions)));
  assert.equal(
    data.account.positions.nodes.filter(({ amount1, collectable1 }) => amount1 && collectable1).length,
    positions,
  );
  return vendorCalls(gateway);
}

async function requestsForViewers(viewers) {
  const gateway = await coldGateway();
  const { address } = gateway.sandbox.world.pools.find(({ chain, kind }) => chain.slug === 'ethereum' && kind === 'V3');
  const query = `subscription { swaps(chain: "ethereum", pool: "${address}") { swap { side amountIn amountOut } } }`;
  const options = {
    url: `ws://127.0.0.1:${gateway.port}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { apiKey },
  };
  const clients = Array.from({ length: viewers }, () => createClient(options));
  const failures = [];
  for (const client of clients)
    client.subscribe({ query }, { next() {}, complete() {}, error: (error) => failures.push(error) });
  await setTimeout(WATCH_MS);
  assert.deepEqual(failures, []);
  const requests = vendorCalls(gateway);
  await Promise.all(clients.map((client) => client.dispose()));
  return requests;
}

export async function nodeRequests() {
  const [few, many] = [await requestsForWallet(25), await requestsForWallet(250)];
  verdict(few <= 15, `25 positions on a cold gateway: ${few} requests (at most 15)`);
  verdict(many <= 3 * few, `250 positions: ${many} requests, ${figure(many / few)} times as many (at most 3)`);
  const [one, hundred] = await Promise.all([requestsForViewers(1), requestsForViewers(100)]);
  detail(`one viewer of a pool's swaps for ${WATCH_MS / 1000} s: ${one} requests`);
  verdict(hundred <= 1.5 * one, `a hundred viewers: ${hundred} requests (at most 1.5 times as many)`);
}
