import { httpLoad } from '../http-load.js';
import { MINUTE_MS, pageQuery, START_MS, varyingPages } from '../queries.js';
import { detail, figure, interleave, median, megabytes, verdict } from '../report.js';
import { post, startGateway, startVendors, stopAll } from '../rig.js';
import { ticker } from '../socket-load.js';
import { audience } from './subscriptions.js';

function tenfold(what, small, large, unit) {
  verdict(
    large <= 12 * small,
    `${what}: ${figure(large / small)} times (${figure(small)} to ${figure(large)} ${unit}; at most 12)`,
  );
}

const liveBytes = ({ heapUsed, external }) => heapUsed + external;

async function rows() {
  const gateway = await startGateway(await startVendors());
  for (const offset of [0, 2500]) await post(gateway, pageQuery(START_MS + offset * MINUTE_MS, 5000));
  const sizes = [500, 5000].map((first) => ({ name: first, nextBody: varyingPages(first) }));
  const results = await interleave(sizes, 5, async ({ nextBody }) => (await httpLoad(gateway, nextBody, 2000)).cpuUs);
  tenfold('CPU a page, 500 to 5,000 rows', median(results[500]), median(results[5000]), 'µs');
}

async function cachedCandles() {
  const sandbox = await startVendors();
  const gateway = await startGateway(sandbox, { env: { CANDLE_CACHE_SIZE: '1100000' } });
  const page = (i) => pageQuery(START_MS + (i % 20) * 5000 * MINUTE_MS, 5000, `SIM${1 + Math.floor(i / 20)}`);
  await post(gateway, pageQuery(START_MS));
  const marks = [await gateway.memory()];
  for (let i = 0; i < 200; i++) {
    await post(gateway, page(i));
    if (i === 19 || i === 199) marks.push(await gateway.memory());
  }
  const { requests } = sandbox.vendor('BINANCE');
  const calls = requests.length;
  for (let i = 0; i < 200; i += 10) await post(gateway, page(i));

  const [empty, tenth, full] = marks;
  const growth = (measure) => [tenth, full].map((mark) => measure(mark) - measure(empty));
  tenfold('CPU to load 100,000 to 1,000,000 candles', ...growth(({ cpuUs }) => cpuUs / 1e6), 's');
  tenfold('memory for them', ...growth((mark) => liveBytes(mark) / 1e6), 'MB');
  detail(`reading every tenth page again took ${requests.length - calls} upstream requests`);
  const holds = full.rss < 400e6 && requests.length === calls;
  verdict(
    holds,
    `a million cached candles: ${megabytes(full.rss)} resident, ${megabytes(liveBytes(full))} of it live (under 400 MB)`,
  );
}

async function subscribers() {
  const contestants = [];
  for (const size of [1000, 10_000]) {
    const sandbox = await startVendors({ still: true });
    const [gateway, push] = [await startGateway(sandbox), ticker(sandbox)];
    await post(gateway, pageQuery(START_MS, 1));
    const before = await gateway.memory();
    const crowd = await audience(gateway, size, (tick) => push('BTC', tick));
    contestants.push({ ...crowd, name: size, bytes: liveBytes(await gateway.memory()) - liveBytes(before) });
  }
  const results = await interleave(contestants, 7, async ({ name, round }) => ((await round()) * name) / 1000);
  for (const { leave } of contestants) leave();
  tenfold('CPU a tick, 1,000 to 10,000 subscribers', median(results[1000]), median(results[10_000]), 'ms');
  tenfold('memory for them', ...contestants.map(({ bytes }) => bytes / 1e6), 'MB');
}

export async function scaling() {
  for (const part of [rows, cachedCandles, subscribers]) {
    await part();
    await stopAll();
  }
}
