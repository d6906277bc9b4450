/** What is left of a name when letter case, spaces and the separators `/-_` do not count. */
export function loosely(name: string): string {
  return name.toLowerCase().replace(/[\s/_-]/g, '');
}

/**
 * How many characters must be added, dropped, changed or swapped to turn one text into the other; Infinity if more
 * than `limit`. The limit bounds the work, which grows only in line with the length.
 */
export function countTypos(a: string, b: string, limit: number, fromA = 0, fromB = 0): number {
  let i = fromA;
  let j = fromB;
  for (; i < a.length && a[i] === b[j]; i++) j++;
  const unmatched = Math.abs(a.length - i - (b.length - j));
  if (unmatched > limit) return Number.POSITIVE_INFINITY;
  if (i === a.length || j === b.length) return unmatched;
  if (limit === 0) return Number.POSITIVE_INFINITY;

  const isSwap = a[i] === b[j + 1] && a[i + 1] === b[j];
  const rest = Math.min(
    countTypos(a, b, limit - 1, i + 1, j + 1),
    countTypos(a, b, limit - 1, i + 1, j),
    countTypos(a, b, limit - 1, i, j + 1),
    isSwap ? countTypos(a, b, limit - 1, i + 2, j + 2) : Number.POSITIVE_INFINITY,
  );
  return rest + 1;
}
