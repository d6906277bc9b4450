import { expect, it } from 'vitest';
import { temporaryKeys } from '../server/test-server.ts';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { startTestSandbox } from '../support/sandbox.ts';

const DAY = `query ($from: DateTime!) {
  candles(market: "binance:BTC/USDT", interval: HOUR_1, from: $from, first: 24) { nodes { openTime close volume } }
}`;
const day = (date: number) => ({ from: `2026-02-${date}T00:00:00Z` });

async function startPair(source, env = {}) {
  const [redis, clock, sources] = [await startRedis(), frozenClock(), [source]];
  const sandbox = await startTestSandbox({ sources, clock });
  const start = () => startTestGateway({ sandbox, sources, clock, env: { REDIS_URL: redis.url, ...env } });
  const keys = (pattern) => redis.command('KEYS', `wickgate:v1:simulated:${pattern}`);
  return { one: await start(), other: await start(), vendor: sandbox.vendor(source), redis, clock, keys };
}

describeWithRedis('two gateways on one Redis', () => {
  it("share a key's rate and its monthly budget", async () => {
    const keys = temporaryKeys();
    const [rated, budgeted] = [await keys.create('--rate', '2'), await keys.create('--budget', '2')];
    const { one, other, clock } = await startPair('BINANCE', { API_KEYS_FILE: keys.path });
    async function outcomes(key) {
      const results = [];
      for (const gateway of [one, other, one, other]) {
        results.push(await gateway.query('{ __typename }', {}, { 'x-api-key': key }));
      }
      return results.map(({ errors }) => errors?.[0].extensions.code ?? 'OK').join(' ');
    }
    const TWO = 'OK OK RATE_LIMITED RATE_LIMITED';

    expect([await outcomes(rated), await outcomes(budgeted)]).toEqual([TWO, TWO]);
    clock.jump(60_000);
    expect([await outcomes(rated), await outcomes(budgeted)]).toEqual([TWO, expect.not.stringContaining('OK')]);
  });

  it('fetch settled candles once between them', async () => {
    const { one, other, vendor, keys } = await startPair('BINANCE');
    const candleRequests = () => vendor.requests.filter(({ path }) => path.includes('klines')).length;
    const fetched = await one.data(DAY, day(10));
    expect(fetched.candles.nodes).toHaveLength(24);
    await expect.poll(() => keys('cache:candles:v2:*')).not.toEqual([]);
    const before = candleRequests();
    expect(await other.data(DAY, day(10))).toEqual(fetched);
    expect([before > 0, candleRequests()]).toEqual([true, before]);
  });

  it('both keep away from a vendor that has banned one, until the ban ends', async () => {
    const { one, other, vendor, clock, keys } = await startPair('BINANCE');
    const lift = vendor.override(() => ({ status: 418, headers: { 'retry-after': '120' }, body: {} }));
    const ban = await one.error(DAY, day(10));
    lift();
    await expect.poll(() => keys('cache:pause:v1:BINANCE')).toHaveLength(1);
    clock.jump(20_000);
    expect(await other.error(DAY, day(11))).toEqual({ ...ban, retryAfterSeconds: 100 });
    expect(vendor.requests).toHaveLength(1);
    clock.jump(100_000);
    await other.data(DAY, day(11));
  });

  it("count a caller's share of a vendor's budget together", async () => {
    const keys = temporaryKeys();
    const [greedy, modest] = [await keys.create(), await keys.create()];
    const env = { API_KEYS_FILE: keys.path, TRUSTED_PROXIES: '127.0.0.1', HYDRIC_REQUESTS_PER_MINUTE: '10' };
    const { one, other, vendor } = await startPair('HYDRIC', env);
    const ask = (n, key) =>
      (n % 2 ? one : other).query(`{ token(chain: 1, address: "0x${`${n}`.repeat(40)}") { symbol } }`, {}, key);

    for (let n = 1; n <= 7; n++) await ask(n, { 'x-api-key': greedy });
    const { errors: refusals } = await ask(8, { 'x-api-key': greedy });
    expect(vendor.requests).toHaveLength(7);
    expect(refusals).toMatchObject([{ message: expect.stringContaining('its share') }]);
    await ask(9, { 'x-api-key': modest });
    expect(vendor.requests.length).toBeGreaterThan(7);
  });

  it('pass on transfers from one socket, and warn of a gap when its holder leaves', async () => {
    const { one, other, vendor, redis } = await startPair('TRANSFERS');
    const to = `0x${'a'.repeat(40)}`;
    const query = `subscription { transfers(chain: 1, addresses: ["${to}"]) { transfer { transactionHash } warnings { code } } }`;
    const heard = ({ messages }) =>
      messages.map(({ transfers }) => transfers.transfer?.transactionHash ?? transfers.warnings[0].code);
    function push(hash) {
      const data = { chain_type: 'ethereum', chain_id: 1, height: 1, tx_time: 1745000000, tx_hash: hash, to };
      vendor.connections[0].send({ type: 'transaction', code: 0, data });
    }

    const onHolder = one.subscribe(query);
    await expect.poll(() => vendor.connections.length).toBe(1);
    const [firstSocket] = vendor.connections;
    const onFollower = other.subscribe(query);
    const channel = 'wickgate:v1:simulated:db0:feed:transfers:v1';
    await expect.poll(() => redis.command('PUBSUB', 'NUMSUB', channel)).toEqual([channel, 2]);
    push('first');
    await expect.poll(() => [heard(onHolder), heard(onFollower)]).toEqual([['first'], ['first']]);
    expect(vendor.connections).toHaveLength(1);

    onHolder.stop();
    await expect.poll(() => vendor.connections.map((socket) => socket === firstSocket)).toEqual([false]);
    push('second');
    await expect.poll(() => heard(onFollower)).toEqual(['first', 'GAP', 'second']);
  });
});
