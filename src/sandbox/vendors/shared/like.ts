import type { WorldToken } from '../../world/world.ts';

/** `ILIKE '%text%'` on symbol or name, as a vendor runs it that leaves `%` and `_` unescaped. */
export function isLike({ symbol, name }: WorldToken, text: string): boolean {
  const pieces = text
    .split('%')
    .map((piece) => new RegExp(piece.replace(/[^\p{L}\d_]/gu, '[\\$&]').replaceAll('_', '.'), 'is'));
  return [symbol, name].some((label) => {
    let rest = label;
    for (const piece of pieces) {
      const match = rest === null ? null : piece.exec(rest);
      rest = match ? match.input.slice(match.index + match[0].length) : null;
    }
    return rest !== null;
  });
}
