/** The gateway sends decimals as exact strings, and null for what it does not know. */
function formatter(options: Intl.NumberFormatOptions): (value: string | null | undefined) => string {
  const { format } = new Intl.NumberFormat('en-US', options);
  return (value) => (value === null || value === undefined ? '–' : format(Number(value)));
}

const formatHuge = formatter({ notation: 'compact', maximumSignificantDigits: 5 });
const formatPlain = formatter({
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
  maximumSignificantDigits: 5,
  roundingPriority: 'morePrecision',
});
export const formatPrice: typeof formatPlain = (value) => (Number(value) >= 1e9 ? formatHuge : formatPlain)(value);
export const formatUsd = formatter({ style: 'currency', currency: 'USD' });
export const formatChange = formatter({ style: 'percent', minimumFractionDigits: 2, signDisplay: 'exceptZero' });
export const formatRate = formatter({ style: 'percent', maximumFractionDigits: 4 });
