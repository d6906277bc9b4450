// npm run bench [row …]. All traffic stays on loopback, and every row ends by itself.
import { cpus } from 'node:os';
import { pinned, stopAll } from './rig.js';
import { coldPage } from './rows/cold-page.js';
import { fairness } from './rows/fairness.js';
import { nodeRequests } from './rows/node-requests.js';
import { samePage, unwrittenRows, writtenRows } from './rows/pages.js';
import { scaling } from './rows/scaling.js';
import { portfolio, screener, watchlist } from './rows/screens.js';
import { smallNew, smallRepeated, smallWithPlugin } from './rows/small.js';
import { soak } from './rows/soak.js';
import { manyMarkets, oneTick } from './rows/subscriptions.js';

const ROWS = {
  small: ['A small pool query, repeated (response cache)', smallRepeated],
  'small-new': [
    'A small pool query whose variables are always new (caches of documents and of what vendors said)',
    smallNew,
  ],
  plugin: ['A small pool query with a plugin installed (cache of vendor replies)', smallWithPlugin],
  watchlist: ['A watchlist of 30 tickers, repeated (response cache)', watchlist],
  screener: ['A screener of 50 pools, repeated (response cache)', screener],
  portfolio: ['A portfolio of 25 positions, repeated (response cache)', portfolio],
  same: ['The same 500-candle page (response cache)', samePage],
  varying: ['500-candle pages with a new range each time (caches of candles and of their text)', writtenRows],
  unwritten: ['500-candle pages whose rows are not yet written (cache of candles)', unwrittenRows],
  tick: ['One tick to 5,000 subscribers (shared events)', oneTick],
  fairness: ["A light caller beside another's heavy queries", fairness],
  node: ["Requests to a chain's node", nodeRequests],
  markets: ['10,000 subscribers over 100 markets', manyMarkets],
  cold: ['A cold 5,000-candle page from a vendor with 100 ms latency', coldPage],
  scaling: ['Ten times the rows, cached candles or subscribers', scaling],
  soak: ['Minutes of queries and subscriber churn', soak],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS);
const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
if (unknown) {
  console.error(`There is no row "${unknown}". The rows are ${Object.keys(ROWS).join(', ')}.`);
  process.exit(2);
}

const placement = pinned ? 'servers on one core and load on another' : 'NOT pinned to cores, for lack of taskset';
console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}; ${placement}`);
for (const name of names) {
  const [title, run] = ROWS[name];
  console.log(`\n${title}`);
  await run().finally(stopAll);
}
