import { compare, type Decimal, decimal, divide, ONE } from '../../../domain/decimal.ts';

/** A ratio with this many digits is served as the vendor wrote it. */
const ENOUGH_DIGITS = 10;
/** A ratio with fewer digits may be off by more than half a percent. */
const LEAST_DIGITS = 3;
/** Above this, a ratio of few digits is a round number and not a rounded one: the vendor writes 8 decimals or more. */
const LEAST_ROUND_RATIO = decimal('0.00001');

/** What a reply says about the price of one of a pool's two tokens. */
export interface SidePrices {
  /** In the other token. */
  readonly ratio: Decimal | undefined;
  readonly priceUsd: Decimal | undefined;
}

function significantDigits(value: Decimal | undefined): number {
  return value?.replace('.', '').replace(/^0+/, '').length ?? 0;
}

function roundsTo(exact: Decimal, rounded: Decimal): boolean {
  const lastPlace = 10 ** -(rounded.split('.')[1]?.length ?? 0);
  return Math.abs(Number(exact) - Number(rounded)) <= lastPlace;
}

/**
 * The price of `own` in `other`. The vendor rounds ratios to a fixed number of decimals, so a small one keeps a digit or
 * none (`0.00000002` beside the inverse `56783084`), and is worked out from what the reply has more exactly.
 */
export function exactRatio(own: SidePrices, other: SidePrices): Decimal | undefined {
  const { ratio } = own;
  const digits = significantDigits(ratio);
  if (ratio && (digits >= ENOUGH_DIGITS || compare(ratio, ONE) >= 0)) return ratio;

  const inverse = other.ratio;
  if (inverse && significantDigits(inverse) > digits && isUsable(inverse)) return divide(ONE, inverse) ?? undefined;
  if (!ratio || isUsable(ratio)) return ratio;

  // The dollar prices can be of an earlier trade, so they count only where they agree with the rounded ratio.
  const fromUsd = own.priceUsd && other.priceUsd && divide(own.priceUsd, other.priceUsd);
  return fromUsd && roundsTo(fromUsd, ratio) ? fromUsd : undefined;
}

function isUsable(ratio: Decimal): boolean {
  return significantDigits(ratio) >= LEAST_DIGITS || compare(ratio, LEAST_ROUND_RATIO) >= 0;
}
