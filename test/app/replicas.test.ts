import { Decimal } from 'decimal.js';
import { request } from 'undici';
import { expect, it, onTestFinished } from 'vitest';
import { connect } from '../support/gateway.ts';
import { spawnCli } from '../support/process.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { startTestSandbox } from '../support/sandbox.ts';

const SUBSCRIPTION = `subscription {
  candleUpdates(market: "binance:BTC/USDT", interval: SECOND_1) { candle { openTime open high low close volume closed } }
}`;

async function startReplica(env: Record<string, string>) {
  const cli = spawnCli([], { ...env, SOURCES: 'binance', PORT: '0' });
  const client = connect(await cli.listening());
  onTestFinished(client.close);
  return { ...cli, subscription: client.subscribe(SUBSCRIPTION) };
}

/** The closed candles in the order of their arrival, so that a repeat or a step back shows too. */
function closedRows({ subscription }) {
  return subscription.messages
    .map(({ candleUpdates }) => candleUpdates.candle)
    .filter(({ closed }) => closed)
    .map(({ openTime, open, high, low, close, volume }) => [Date.parse(openTime), open, high, low, close, volume]);
}

/** Waits for candles that opened after now, then compares all with what the vendor itself says. */
async function expectTruth(replicas, vendor) {
  const untilMs = Date.now() + 1000;
  for (const replica of replicas) {
    await expect.poll(() => closedRows(replica).at(-1)?.[0]).toBeGreaterThan(untilMs);
    const rows = closedRows(replica);
    const query = { symbol: 'BTCUSDT', interval: '1s', limit: 1000, startTime: rows[0][0], endTime: rows.at(-1)[0] };
    const klines = JSON.parse(await (await request(`${vendor.baseUrl}/api/v3/klines`, { query })).body.text());
    const truth = klines.map(([time, ...values]) => [time, ...values.slice(0, 5).map((v) => new Decimal(v).toFixed())]);
    expect(rows).toEqual(truth);
    expect(replica.subscription).toMatchObject({ errors: [], ended: false });
  }
}

describeWithRedis('three gateway processes on one Redis', () => {
  it('hold one upstream subscription, and lose no candle when its holder or Redis dies', {
    timeout: 180_000,
  }, async () => {
    const redis = await startRedis();
    const vendor = (await startTestSandbox({ sources: ['BINANCE'], tickMs: 200 })).vendor('BINANCE');
    const env = { REDIS_URL: redis.url, BINANCE_BASE_URL: vendor.baseUrl };
    const replicas = await Promise.all([startReplica(env), startReplica(env), startReplica(env)]);
    const upstreamSubscriptions = () => vendor.topics().length;

    await expectTruth(replicas, vendor);
    await expect.poll(upstreamSubscriptions).toBe(1);

    const [lease] = (await redis.command('KEYS', 'wickgate:v1:real:lease:*')) as string[];
    const [holderId] = String(await redis.command('GET', lease)).split('.');
    const holder = replicas.find(({ output }) => (output.stdout + output.stderr).includes(holderId));
    const survivors = replicas.filter((replica) => replica !== holder);
    // With sockets refused for a while, candles close that no push brings: REST has to fill the gap.
    vendor.refuseSockets(true);
    holder.child.kill('SIGKILL');
    await expect.poll(upstreamSubscriptions).toBe(0);
    await expectTruth(survivors, vendor);
    vendor.refuseSockets(false);
    await expect.poll(upstreamSubscriptions, { timeout: 40_000 }).toBe(1);

    await redis.kill();
    await expect.poll(upstreamSubscriptions).toBe(2);
    await expectTruth(survivors, vendor);

    await redis.start();
    await expect.poll(upstreamSubscriptions).toBe(1);
    await expectTruth(survivors, vendor);
    expect(upstreamSubscriptions()).toBe(1);
  });
});
