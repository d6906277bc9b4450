export const MAX_TICK = 887_272;
export const MIN_TICK = -MAX_TICK;

const Q128 = 1n << 128n;
const MAX_UINT_256 = (1n << 256n) - 1n;
const HALF_LOG_OF_TICK_BASE = Math.log1p(0.0001) / 2;

function floorSqrt(value: bigint): bigint {
  let root = value;
  for (let next = (root + 1n) >> 1n; next < root; next = (root + value / root) >> 1n) root = next;
  return root;
}

/** `1.0001^(-2^bit / 2)` for each bit of a tick, worked out to 256 binary places and rounded to 128. */
function deriveBitFactors(): readonly bigint[] {
  const factors: bigint[] = [];
  let factor = floorSqrt((10_000n << 512n) / 10_001n);
  for (let bit = 1; bit <= MAX_TICK; bit *= 2) {
    factors.push((factor + Q128 / 2n) >> 128n);
    factor = (factor * factor) >> 256n;
  }
  return factors;
}

const BIT_FACTORS = deriveBitFactors();

function isTick(tick: number): boolean {
  return Number.isInteger(tick) && tick >= MIN_TICK && tick <= MAX_TICK;
}

export function assertTick(tick: number): void {
  if (!isTick(tick)) throw new RangeError(`A tick is a whole number from ${MIN_TICK} to ${MAX_TICK}, not ${tick}.`);
}

/** `sqrt(1.0001^tick) × 2^96`, with the roundings that pools use, so that amounts agree with the chain to the unit. */
export function sqrtPriceAtTick(tick: number): bigint {
  assertTick(tick);
  const distance = Math.abs(tick);
  const below = BIT_FACTORS.reduce(
    (ratio, factor, bit) => ((distance >> bit) & 1 ? (ratio * factor) >> 128n : ratio),
    Q128,
  );
  const ratio = tick > 0 ? MAX_UINT_256 / below : below;
  return (ratio + 0xffff_ffffn) >> 32n;
}

const MIN_SQRT_PRICE = sqrtPriceAtTick(MIN_TICK);
const MAX_SQRT_PRICE = sqrtPriceAtTick(MAX_TICK);

export function isSqrtPrice(sqrtPriceX96: bigint): boolean {
  return sqrtPriceX96 >= MIN_SQRT_PRICE && sqrtPriceX96 <= MAX_SQRT_PRICE;
}

export function assertSqrtPrice(sqrtPriceX96: bigint): void {
  if (!isSqrtPrice(sqrtPriceX96)) throw new RangeError(`No pool can have the square-root price ${sqrtPriceX96}.`);
}

/** The highest tick whose price is not above the given one. */
export function tickAtSqrtPrice(sqrtPriceX96: bigint): number {
  assertSqrtPrice(sqrtPriceX96);
  // The float only picks the neighbourhood; integers decide.
  const estimate = Math.floor(Math.log(Number(sqrtPriceX96) / 2 ** 96) / HALF_LOG_OF_TICK_BASE);
  let tick = Math.min(estimate + 2, MAX_TICK);
  while (sqrtPriceAtTick(tick) > sqrtPriceX96) tick--;
  return tick;
}

/** Whether the range is the widest that the pool's spacing allows. */
export function isFullRange(tickLower: number, tickUpper: number, tickSpacing: number): boolean {
  const outermost = MAX_TICK - (MAX_TICK % tickSpacing);
  return tickLower <= -outermost && tickUpper >= outermost;
}

/** The lower bound is inside the range and the upper bound is not. */
export function isInRange(tick: number, tickLower: number, tickUpper: number): boolean {
  return tickLower <= tick && tick < tickUpper;
}
