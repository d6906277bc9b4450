import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { positionAmounts } from '../../../src/domain/uniswap/amounts.ts';
import { feeRate, isDynamicFee } from '../../../src/domain/uniswap/fees.ts';
import { HOOK_PERMISSIONS, hookPermissions } from '../../../src/domain/uniswap/hooks.ts';
import { priceFromSqrt, priceFromTick } from '../../../src/domain/uniswap/prices.ts';
import {
  isFullRange,
  isInRange,
  MAX_TICK,
  MIN_TICK,
  sqrtPriceAtTick,
  tickAtSqrtPrice,
} from '../../../src/domain/uniswap/ticks.ts';

const Wide = Decimal.clone({ precision: 90, rounding: Decimal.ROUND_HALF_EVEN });
const Q96 = 2n ** 96n;
const ticks = fc.integer({ min: MIN_TICK, max: MAX_TICK });
const decimals = fc.integer({ min: 0, max: 255 });
const seeded = { seed: 4, numRuns: 150 };

const rawPrice = (tick: number) => new Wide('1.0001').pow(tick);
const rounded = (value: Decimal, places: number) => value.times(`1e${places}`).toSignificantDigits(30).toFixed();

describe('ticks', () => {
  it('gives the published square-root prices at both ends and in the middle', () => {
    expect(sqrtPriceAtTick(MIN_TICK)).toBe(4295128739n);
    expect(sqrtPriceAtTick(0)).toBe(Q96);
    expect(sqrtPriceAtTick(MAX_TICK)).toBe(1461446703485210103287273052203988822378723970342n);
  });

  it('stays within the rounding of the true root at any tick', () => {
    const property = fc.property(ticks, (tick) => {
      const exact = rawPrice(tick).sqrt().times(String(Q96));
      expect(
        exact
          .minus(String(sqrtPriceAtTick(tick)))
          .abs()
          .lte(exact.times('1e-18').plus(1)),
      ).toBe(true);
    });
    fc.assert(property, seeded);
  });

  it('finds the tick at a boundary, and the one below just short of it', () => {
    const property = fc.property(fc.integer({ min: MIN_TICK + 1, max: MAX_TICK }), (tick) => {
      expect(tickAtSqrtPrice(sqrtPriceAtTick(tick))).toBe(tick);
      expect(tickAtSqrtPrice(sqrtPriceAtTick(tick) - 1n)).toBe(tick - 1);
    });
    fc.assert(property, { ...seeded, examples: [[MIN_TICK + 1], [0], [1], [MAX_TICK]] });
  });

  it('refuses what no pool can hold', () => {
    for (const tick of [MAX_TICK + 1, MIN_TICK - 1, 0.5]) expect(() => sqrtPriceAtTick(tick)).toThrow(RangeError);
    expect(() => tickAtSqrtPrice(4295128738n)).toThrow(RangeError);
    expect(() => priceFromSqrt(0n, 18, 6)).toThrow(RangeError);
  });

  it('counts the lower bound as in range and the upper as out', () => {
    expect([-61, -60, 59, 60].map((tick) => isInRange(tick, -60, 60))).toEqual([false, true, true, false]);
  });

  it('judges full range by the spacing', () => {
    expect(isFullRange(-887220, 887220, 60)).toBe(true);
    expect(isFullRange(-887220, 887220, 10)).toBe(false);
    expect(isFullRange(-887160, 887220, 60)).toBe(false);
  });
});

describe('prices', () => {
  it('scales by both tokens’ decimals', () => {
    expect(priceFromTick(-200000, 18, 6)).toMatch(/^2063\.2156694/);
    expect(priceFromSqrt(Q96, 6, 18)).toBe('0.000000000001');
    expect(priceFromTick(2, 0, 0)).toBe('1.00020001');
  });

  it('is right to 30 digits at any tick', () => {
    const property = fc.property(ticks, decimals, decimals, (tick, d0, d1) => {
      expect(priceFromTick(tick, d0, d1)).toBe(rounded(rawPrice(tick), d0 - d1));
    });
    fc.assert(property, {
      ...seeded,
      examples: [
        [MIN_TICK, 0, 255],
        [MAX_TICK, 255, 0],
      ],
    });
  });

  it('is right to 30 digits at any square-root price', () => {
    const property = fc.property(ticks.map(sqrtPriceAtTick), decimals, decimals, (root, d0, d1) => {
      expect(priceFromSqrt(root, d0, d1)).toBe(rounded(new Wide(String(root)).div(String(Q96)).pow(2), d0 - d1));
    });
    fc.assert(property, { ...seeded, examples: [[4295128739n, 18, 18]] });
  });
});

describe('position amounts', () => {
  const liquidity = 10n ** 18n;
  const root = (tick: number) => rawPrice(tick).sqrt();
  const units = (perLiquidity: Decimal) => BigInt(perLiquidity.times('1e18').floor().toFixed());

  it.each([
    ['only token0 below the range', -700, -600],
    ['both tokens inside it', 100, 100],
    ['only token1 above it', 5000, 1200],
  ])('holds %s', (_, tick, clamped) => {
    expect(positionAmounts(liquidity, sqrtPriceAtTick(tick), -600, 1200)).toEqual({
      amount0Raw: units(root(-clamped).minus(root(-1200))),
      amount1Raw: units(root(clamped).minus(root(-600))),
    });
  });
});

describe('fees and hooks', () => {
  it('reads millionths, and never the dynamic flag, as a rate', () => {
    expect([0, 100, 3000, 1e6, 0x400000, 0x800000].map(feeRate)).toEqual(['0', '0.0001', '0.003', '1', null, null]);
    expect([3000, 0x400000, 8388608].map(isDynamicFee)).toEqual([false, false, true]);
  });

  it('reads permissions from the low 14 bits of the address', () => {
    const hook = (tail: string) => hookPermissions(`0x${tail.padStart(40, 'f')}`);
    expect(hook('c000')).toEqual([]);
    expect(hook('3fff')).toEqual(HOOK_PERMISSIONS);
    expect(hook('20c4')).toEqual(['BEFORE_INITIALIZE', 'BEFORE_SWAP', 'AFTER_SWAP', 'AFTER_SWAP_RETURNS_DELTA']);
  });
});
