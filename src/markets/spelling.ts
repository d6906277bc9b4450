/** What is left of a name when letter case, spaces and the separators `/-_` do not count. */
export function loosely(name: string): string {
  return name.toLowerCase().replace(/[\s/_-]/g, '');
}

/** How many characters must be added, dropped, changed or swapped to turn one text into the other. */
export function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const cost = (cell: number | undefined): number => (cell ?? Number.POSITIVE_INFINITY) + 1;
      const kept = a[row - 1] === b[column - 1] ? 1 : 0;
      const swapped = a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1] ? twoBack[column - 2] : undefined;
      current.push(
        Math.min(cost(previous[column]), cost(current[column - 1]), cost(previous[column - 1]) - kept, cost(swapped)),
      );
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length] ?? 0;
}
