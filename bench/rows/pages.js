import { MINUTE_MS, pageQuery, START_MS, successivePages, varyingPages } from '../queries.js';
import { bestOf, race, startPeers } from '../race.js';
import { detail, figure, verdict } from '../report.js';
import { post, startGateway, startServer, startVendors } from '../rig.js';

const PLAIN_PEERS = ['yoga', 'mercurius', 'apollo'];
const CACHING_PEERS = PLAIN_PEERS.map((name) => `${name}+cache`);

async function withCandles(count, env) {
  const gateway = await startGateway(await startVendors(), { env });
  const candles = [];
  while (candles.length < count) {
    const { data } = JSON.parse(await post(gateway, pageQuery(START_MS + candles.length * MINUTE_MS, 3000)));
    candles.push(...data.candles.edges.map(({ node }) => node));
  }
  return { gateway, candles };
}

export async function samePage() {
  const { gateway, candles } = await withCandles(3000);
  const body = pageQuery(START_MS + 100 * MINUTE_MS);
  const text = await post(gateway, body);
  detail(`the answer is ${figure(text.length / 1000)} KB`);
  const others = [await startServer('limit', { text }), ...(await startPeers(CACHING_PEERS, { candles }))];
  const rates = await race([gateway, ...others], () => body);
  verdict(
    rates.wickgate >= 0.75 * rates.limit,
    `${figure((100 * rates.wickgate) / rates.limit)} % of prepared bytes (at least 75 %)`,
  );
  detail(`${figure(rates.wickgate / bestOf(rates, CACHING_PEERS))} times the best peer with a cache`);
}

export async function writtenRows() {
  const { gateway, candles } = await withCandles(3000);
  const { wickgate, mercurius } = await race(
    [gateway, ...(await startPeers(PLAIN_PEERS, { candles }))],
    varyingPages(),
  );
  verdict(wickgate >= 2.4 * mercurius, `${figure(wickgate / mercurius)} times Mercurius (at least 2.4)`);
}

/** The gateway has room for the text of seven pages and is asked for forty in turn, so it never finds a row written. */
export async function unwrittenRows() {
  const { gateway, candles } = await withCandles(21_000, { RESPONSE_CACHE_MB: '1' });
  const peers = await startPeers(PLAIN_PEERS, { candles });
  const { wickgate, mercurius } = await race([gateway, ...peers], successivePages(candles.length));
  verdict(wickgate >= 0.7 * mercurius, `${figure(wickgate / mercurius)} of Mercurius (at least 0.7)`);
}
