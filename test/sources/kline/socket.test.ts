import { expect, it } from 'vitest';
import { frozenClock, manualClock } from '../../support/clocks.ts';
import { openSource } from '../../support/sandbox.ts';
import { at, WETH_USDC } from '../geckoterminal/replay.ts';

async function open(readings = {}, clock = frozenClock()) {
  const opened = await openSource('KLINE', { readings, clock });
  function watch(interval, pool = at('eth', WETH_USDC), side = 'base') {
    const seen = { bars: [], up: false };
    const listener = {
      onBar: (bar) => seen.bars.push(bar),
      onUp: () => Object.assign(seen, { up: true }),
      onDown: () => Object.assign(seen, { up: false }),
    };
    return Object.assign(seen, opened.adapter.poolCandles(pool, side).watch(interval, listener));
  }
  const lastCommand = () => opened.vendor.connections[0]?.received.at(-1);
  return { ...opened, watch, lastCommand };
}

it('holds one subscription with the union of the wanted intervals, and never an empty one', async () => {
  const { watch, vendor, lastCommand } = await open();
  const [minute, hour, quote] = [watch('MINUTE_1'), watch('HOUR_1'), watch('MINUTE_1', undefined, 'quote')];
  await expect.poll(() => [minute.bars.length, hour.bars.length, quote.up]).toEqual([1, 1, true]);
  expect(vendor.topics()).toEqual([`evm:1:${WETH_USDC}:base`, `evm:1:${WETH_USDC}:quote`]);
  expect(vendor.connections[0].received[0].data.intervals).toEqual(['1m', '1h']);
  expect(quote.bars).toEqual([]);

  minute.stop();
  await expect.poll(lastCommand).toMatchObject({ type: 'subscribe', data: { token: 'base', intervals: ['1h'] } });
  hour.stop();
  await expect.poll(lastCommand).toMatchObject({ type: 'unsubscribe', data: { token: 'base' } });
  quote.stop();
  await expect.poll(() => vendor.connections).toHaveLength(0);
});

it('sends a Solana address in its own case, and matches pushes that lost it', async () => {
  const { watch, world, lastCommand } = await open({ pushes: 'bare' });
  const pool = world.pools.find(({ chain, major }) => major && chain.slug === 'solana');
  const seen = watch('MINUTE_1', pool);
  await expect.poll(() => seen.bars.at(-1)?.close).toBe(world.price(world.usdSeries(pool.base)));
  expect(lastCommand().data).toMatchObject({ chain_type: 'svm', pool_address: pool.address });
});

it('gives a push that names no chain to neither of two pools at one address', async () => {
  const { watch, world } = await open({ pushes: 'bare' });
  const twins = [watch('MINUTE_1'), watch('MINUTE_1', at('base', WETH_USDC))];
  const later = watch(
    'MINUTE_1',
    world.pools.find(({ chain, major }) => major && chain.slug === 'polygon'),
  );
  await expect.poll(() => later.bars).toHaveLength(1);
  expect(twins.flatMap(({ bars }) => bars)).toEqual([]);
});

it('takes down only the subscription that the vendor refuses, until it is renewed', async () => {
  const { watch, vendor, lastCommand } = await open();
  const [base, quote] = [watch('MINUTE_1'), watch('MINUTE_1', undefined, 'quote')];
  await expect.poll(() => quote.up).toBe(true);
  vendor.connections[0].send({ id: lastCommand().id, type: 'error', code: 4500, data: null, msg: 'Refused' });
  await expect.poll(() => [base.up, quote.up]).toEqual([true, false]);
  quote.renew();
  await expect.poll(() => quote.up).toBe(true);
});

it("sends the vendor's own ping as its heartbeat", async () => {
  const clock = manualClock();
  const { watch, lastCommand } = await open({}, clock);
  const seen = watch('DAY_1');
  await expect.poll(() => seen.up).toBe(true);
  await clock.advance(21_000);
  await expect.poll(lastCommand).toEqual({ id: expect.any(String), type: 'ping', data: {} });
});
