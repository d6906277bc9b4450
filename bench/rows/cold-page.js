import { setTimeout } from 'node:timers/promises';
import { MINUTE_MS, pageQuery, START_MS } from '../queries.js';
import { detail, figure, median, verdict } from '../report.js';
import { post, startGateway, startVendors } from '../rig.js';

const LATENCY_MS = 100;
const ROUNDS = 9;

async function timed(task) {
  const startedMs = performance.now();
  await task();
  return performance.now() - startedMs;
}

export async function coldPage() {
  const sandbox = await startVendors();
  const vendor = sandbox.vendor('BINANCE');
  const pages = Array.from({ length: ROUNDS + 3 }, (_, i) => pageQuery(START_MS + i * 10_000 * MINUTE_MS, 5000));

  // A first gateway makes the vendor prepare its replies, so that inventing candles does not count as latency.
  const replies = new Map();
  vendor.override(async ({ path, query }, proceed) => {
    const key = `${path}?${query}`;
    if (!replies.has(key)) replies.set(key, { text: JSON.stringify(proceed().body) });
    return setTimeout(LATENCY_MS, replies.get(key));
  });
  const rehearsal = await startGateway(sandbox, { usualBudgets: true });
  for (const page of pages) await post(rehearsal, page);
  await rehearsal.stop();

  const gateway = await startGateway(sandbox, { usualBudgets: true });
  for (const page of pages.splice(0, 3)) await post(gateway, page);
  const oneWindow = `${vendor.baseUrl}${[...replies.keys()].find((key) => key.includes('klines'))}`;
  const [pageMs, tripMs, calls] = [[], [], []];
  for (const page of pages) {
    tripMs.push(await timed(async () => (await fetch(oneWindow)).text()));
    const before = vendor.requests.length;
    pageMs.push(await timed(() => post(gateway, page)));
    calls.push(vendor.requests.length - before);
  }
  const ratio = median(pageMs) / median(tripMs);
  detail(
    `${figure(median(pageMs))} ms and ${median(calls)} requests under the default budget; one round trip is ${figure(median(tripMs))} ms`,
  );
  verdict(ratio <= 2.5, `${figure(ratio)} times one round trip (at most 2.5)`);
}
