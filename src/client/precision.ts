const SIGNIFICANT_DIGITS = 6;

/**
 * How many decimals a chart should show: those of the market's price step, or without one, enough for six significant
 * digits of a typical price. That suits 97000.25 as well as 0.00000000000123.
 */
export function priceDecimals(priceStep: string | null | undefined, typicalPrice: string | null | undefined): number {
  if (priceStep && Number(priceStep) > 0) return priceStep.split('.')[1]?.length ?? 0;
  const price = Number(typicalPrice);
  return price > 0 ? Math.max(2, SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(price))) : 2;
}
