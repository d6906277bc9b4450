import { httpLoad } from '../http-load.js';
import {
  pageQuery,
  poolQuery,
  respeltPools,
  screenerQuery,
  simulatedBases,
  varyingPages,
  watchlistQuery,
} from '../queries.js';
import { detail, figure, median, megabytes, verdict } from '../report.js';
import { startGateway, startVendors } from '../rig.js';
import { subscribe } from '../socket-load.js';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 10);
const CROWD = 300;

export async function soak() {
  const sandbox = await startVendors({ sources: ['BINANCE', 'HYDRIC'] });
  const gateway = await startGateway(sandbox);
  const bases = simulatedBases(20);
  const pools = sandbox.world.pools.filter(({ chain, kind }) => chain.slug === 'ethereum' && kind === 'V3');
  const totals = { queries: 0, subscribers: 0, messages: 0 };
  const kinds = [
    varyingPages(),
    respeltPools(pools.map(({ address }) => address)),
    watchlistQuery,
    screenerQuery,
    (count) => pageQuery(undefined, 200, bases[count % bases.length]),
    (count) => poolQuery(pools[count % pools.length].address),
  ];
  const nextBody = () => kinds[++totals.queries % kinds.length](Math.floor(totals.queries / kinds.length));

  const samples = [];
  for (let minute = 0, turn = 0; minute < MINUTES; minute++) {
    for (const endMs = Date.now() + 60_000; Date.now() < endMs; turn++) {
      // The crowd moves on through the markets, so that feeds open and close too.
      const crowd = Array.from({ length: CROWD }, (_, i) => bases[(Math.floor(turn / 5) + (i % 4)) % bases.length]);
      const leave = await subscribe(gateway, crowd, () => totals.messages++, 'MINUTE_1');
      totals.subscribers += CROWD;
      await httpLoad(gateway, nextBody, 2000);
      leave();
    }
    samples.push(await gateway.memory());
  }

  const heaps = samples.map(({ heapUsed }) => heapUsed);
  const growth = median(heaps.slice(-3)) / median(heaps.slice(1, 4));
  detail(
    `${figure(totals.queries)} queries, ${figure(totals.subscribers)} subscribers, ${figure(totals.messages)} messages`,
  );
  detail(`heap after each minute: ${heaps.map((bytes) => figure(bytes / 1e6)).join(', ')} MB`);
  detail(`resident after the second minute ${megabytes(samples[1].rss)}, at the end ${megabytes(samples.at(-1).rss)}`);
  verdict(
    growth <= 1.1,
    `the last three minutes' heap is ${figure(growth)} times that of minutes 2 to 4 (flat: at most 1.1)`,
  );
}
