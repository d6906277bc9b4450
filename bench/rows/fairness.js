import { setTimeout } from 'node:timers/promises';
import { httpLoad } from '../http-load.js';
import { pageQuery, START_MS, varyingPages } from '../queries.js';
import { detail, figure, median, quantile, verdict } from '../report.js';
import { createKey, post, startGateway, startVendors } from '../rig.js';

const ROUNDS = 5;
const ROUND_MS = 5000;
const FIELDS = 'id openTime closeTime open high low close volume quoteVolume trades closed filled';
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(' ');

/** Each is within every limit, and has an alias of its own so that no cache of the gateway's helps with it. */
function heavyQueries() {
  const page = (first) => `candles(market: "binance:BTC/USDT", interval: MINUTE_1, from: ${START_MS}, first: ${first})`;
  const kinds = [
    (alias) =>
      `{ ${page(5000)} { nodes { ${alias}: close ${FIELDS} } edges { cursor node { ${alias}: close ${FIELDS} } } } }`,
    (alias) => `{ ${many(40, (i) => `p${i}: ${page(5000)} { nodes { ${alias}${i}: close } }`)} }`,
    (alias) => `{ markets(first: 500) { nodes { ${many(90, (i) => `${alias}${i}: symbol`)} } } }`,
  ];
  let count = 0;
  return () => JSON.stringify({ query: kinds[++count % kinds.length](`a${count}_`) });
}

export async function fairness() {
  const heavyKey = createKey();
  const gateway = await startGateway(await startVendors());
  await post(gateway, pageQuery(START_MS, 5000));
  const [nextHeavy, nextLight] = [heavyQueries(), varyingPages()];

  /** A chart that asks for a new page a hundred times a second. */
  async function lightP99Ms() {
    const delaysMs = [];
    for (const endMs = performance.now() + ROUND_MS; performance.now() < endMs; await setTimeout(10)) {
      const startedMs = performance.now();
      await post(gateway, nextLight());
      delaysMs.push(performance.now() - startedMs);
    }
    return quantile(delaysMs, 0.99);
  }

  const [quiet, beside, heavy] = [[], [], []];
  for (let round = 0; round <= ROUNDS; round++) {
    const alone = await lightP99Ms();
    const [p99Ms, load] = await Promise.all([
      lightP99Ms(),
      httpLoad(gateway, nextHeavy, ROUND_MS, { key: heavyKey, spin: false }),
    ]);
    if (round === 0) continue;
    quiet.push(alone);
    beside.push(p99Ms);
    heavy.push(load.perSecond);
  }
  const ratio = median(beside) / median(quiet);
  detail(
    `the light caller's p99: ${figure(median(quiet))} ms alone, ${figure(median(beside))} ms beside ${figure(median(heavy))} heavy queries a second`,
  );
  verdict(ratio < 5, `${figure(ratio)} times its quiet figure (under 5)`);
}
