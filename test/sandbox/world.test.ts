import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseChain } from '../../src/domain/chains.ts';
import { GRIDS } from '../../src/domain/grid.ts';
import { createWorld } from '../../src/sandbox/world/index.ts';
import type { WorldCandle } from '../../src/sandbox/world/world.ts';
import { frozenClock } from '../support/clocks.ts';
import { take } from '../support/sandbox.ts';

const clock = frozenClock('2026-03-10T12:34:56.789Z');
const world = createWorld(clock);
const ETH_USDC_V4 = '0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27';

function units(value: string) {
  const [whole, fraction = ''] = value.split('.');
  return BigInt(whole + fraction.padEnd(40, '0'));
}

function summary(candles: WorldCandle[]) {
  const column = (name: keyof WorldCandle) => candles.map((candle) => units(String(candle[name])));
  return {
    open: column('open')[0],
    close: column('close').at(-1),
    high: column('high').reduce((a, b) => (a > b ? a : b)),
    low: column('low').reduce((a, b) => (a < b ? a : b)),
    sums: (['volume', 'quoteVolume', 'trades'] as const).map((name) => column(name).reduce((a, b) => a + b)),
  };
}

describe('the sandbox world', () => {
  const series = fc.record({
    base: fc.constantFrom('BTC', 'PEPE', 'DUST', 'USDC', 'ANYTHING'),
    quote: fc.constantFrom('USDT', 'ETH', 'NGN'),
    venue: fc.constantFrom('a', undefined),
    thin: fc.boolean(),
  });
  const pair = fc.constantFrom(
    ['SECOND_1', 'MINUTE_5'],
    ['MINUTE_1', 'HOUR_2'],
    ['MINUTE_15', 'DAY_1'],
    ['HOUR_4', 'WEEK_1'],
    ['DAY_1', 'MONTH_1'],
    ['MONTH_1', 'YEAR_1'],
  );

  it('has fine candles that add up to the coarse one, finished or forming', () => {
    const time = fc.integer({ min: Date.UTC(2022, 0), max: clock.now() });
    const property = fc.property(series, pair, time, fc.boolean(), (spec, [fine, coarse], timeMs, forming) => {
      const index = GRIDS[coarse].indexOf(timeMs);
      const range = { fromMs: GRIDS[coarse].openOf(index), toMs: GRIDS[coarse].openOf(index + 1) };
      const asOfMs = forming ? timeMs : undefined;
      const whole = world.candles(spec, GRIDS[coarse], range, asOfMs);
      const parts = world.candles(spec, GRIDS[fine], range, asOfMs);
      expect(whole.length).toBe(Math.min(1, parts.length));
      if (parts.length === 0) return;
      expect(summary(parts)).toEqual(summary(whole));
      for (const { open, high, low, close, volume } of parts.slice(0, 20)) {
        expect([open, close].every((price) => units(low) <= units(price) && units(price) <= units(high))).toBe(true);
        expect(units(low) > 0n && units(volume) > 0n).toBe(true);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('leaves minutes without a trade out of a thin market only', () => {
    const range = { fromMs: Date.UTC(2026, 0, 1), toMs: Date.UTC(2026, 0, 1, 5) };
    expect(world.candles({ base: 'BTC', quote: 'USDT' }, GRIDS.MINUTE_1, range)).toHaveLength(300);
    expect(world.candles({ base: 'BTC', quote: 'USDT', thin: true }, GRIDS.MINUTE_1, range).length).toBeLessThan(200);
  });

  it('tells the same past in a process that starts later', () => {
    const later = createWorld(frozenClock('2026-09-01T00:00:00Z'));
    const range = { fromMs: Date.UTC(2026, 2, 9), toMs: Date.UTC(2026, 2, 10) };
    const spec = { base: 'ETH', quote: 'USDT' };
    expect(later.candles(spec, GRIDS.HOUR_1, range)).toEqual(world.candles(spec, GRIDS.HOUR_1, range));
    expect(later.positions).toEqual(world.positions);
  });

  it('gives the ETH/USDC v4 pool its id on Ethereum, and every pool an address of its own', () => {
    expect(world.findPool(parseChain(1), ETH_USDC_V4)).toMatchObject({ fee: 500, token1: { symbol: 'USDC' } });
    expect(new Set(world.pools.map(({ chain, address }) => chain.slug + address)).size).toBe(world.pools.length);
  });

  it('lists swaps newest first, and goes on from any of them', () => {
    const own = createWorld(clock);
    const pool = own.pools.at(-2);
    own.addSwaps(pool, 30);
    for (const list of [(at) => own.poolSwaps(pool, at), (at) => own.accountSwaps(own.accounts[0], at)]) {
      const swaps = take(list(undefined), 60);
      const order = swaps.map(({ blockNumber, logIndex }) => blockNumber * 1e5 + logIndex);
      expect(order).toEqual([...new Set(order)].sort((a, b) => b - a));
      expect(take(list(swaps[19]), 40)).toEqual(swaps.slice(20));
    }
  });
});
