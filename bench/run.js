// npm run bench [row …]. All traffic stays on loopback, and every row ends by itself.
import { cpus } from 'node:os';
import { pinned, stopAll } from './rig.js';
import { coldPage } from './rows/cold-page.js';
import { samePage, smallQuery, varyingPage } from './rows/http.js';
import { scaling } from './rows/scaling.js';
import { soak } from './rows/soak.js';
import { manyMarkets, oneTick } from './rows/subscriptions.js';

const ROWS = {
  same: ['The same 500-candle page again and again', samePage],
  varying: ['500-candle pages whose range differs each time', varyingPage],
  small: ['A small pool query with varying variables', smallQuery],
  tick: ['One tick to 5,000 subscribers', oneTick],
  markets: ['10,000 subscribers over 100 markets', manyMarkets],
  cold: ['A cold 5,000-candle page from a vendor with 100 ms latency', coldPage],
  scaling: ['Ten times the rows, cached candles or subscribers', scaling],
  soak: ['Ten minutes of queries and subscriber churn', soak],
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
