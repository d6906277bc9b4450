/** A search for a vendor that puts the text into an SQL `ILIKE` pattern as it comes. */
export interface LikeSearch {
  /** Matches all that the text does, and maybe more. */
  readonly pattern: string | undefined;
  /** False for a row that only a wildcard brought in. */
  matches(row: { readonly symbol?: string; readonly name?: string }): boolean;
}

export function likeSearch(search: string | undefined): LikeSearch {
  const text = search?.trim() || undefined;
  // A backslash would escape what follows it, and SQL text cannot hold a NUL.
  const pattern = text?.replace(/[\\\p{Cc}]/gu, '_');
  const literal = pattern !== undefined && /[%_]/.test(pattern) ? text?.toLowerCase() : undefined;
  return {
    pattern,
    matches: ({ symbol, name }) =>
      literal === undefined || [symbol, name].some((label) => label?.toLowerCase().includes(literal)),
  };
}
