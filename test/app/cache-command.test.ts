import { expect, it } from 'vitest';
import { dropMarketCache } from '../../src/app/cache-command.ts';
import { shiftedClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { scratchFolder } from '../support/process.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';

const day = (market) =>
  `{ candles(market: "${market}", interval: HOUR_1, from: "2025-02-10T00:00:00Z", first: 24) { nodes { close } } }`;

describeWithRedis('wickgate cache drop', () => {
  it('makes a running gateway read one market again, and no other', async () => {
    const [redis, clock] = [await startRedis(), shiftedClock(Date.now())];
    const shared = { REDIS_URL: redis.url, API_KEYS_FILE: `${scratchFolder()}/keys.json` };
    const { data, sandbox, vendor } = await startTestGateway({
      sources: ['BINANCE'],
      clock,
      env: shared,
      simulated: false,
    });
    const env = { ...sandbox.settings, ...shared };
    const readBoth = () => Promise.all([data(day('binance:BTC/USDT')), data(day('binance:ETH/USDT'))]);
    await readBoth();
    await expect.poll(() => redis.command('KEYS', '*candles:v2:real:*')).toHaveLength(2);

    expect(await dropMarketCache(env, undefined, 'binance:btc-usdt')).toContain('binance:BTC/USDT (Redis keys: 1)');
    const { requests } = vendor('BINANCE');
    requests.length = 0;
    clock.jump(5000);
    await readBoth();
    const asked = requests.filter(({ path }) => path.endsWith('klines')).map(({ query }) => query.get('symbol'));
    expect(asked).toEqual(['BTCUSDT']);

    await expect(dropMarketCache(env, undefined, 'binance:NO/SUCH')).rejects.toMatchObject({ name: 'StartupError' });
    await expect(dropMarketCache({ ...env, REDIS_URL: '' }, undefined, 'binance:BTC/USDT')).rejects.toThrow('Restart');
    await redis.kill();
    await expect(dropMarketCache(env, undefined, 'binance:BTC/USDT')).rejects.toThrow('Cannot use the server');
  });
});
