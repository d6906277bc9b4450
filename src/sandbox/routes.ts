import { unescape as decodeSegment } from 'node:querystring';

/** The first entry whose pattern, such as `GET /pools/:chain`, fits the line, with the values of its `:name` parts. */
export function matchRoute<T>(
  table: Readonly<Record<string, T>>,
  line: string,
): { handler: T; params: Record<string, string> } | undefined {
  const actual = line.split('/');
  for (const [pattern, handler] of Object.entries(table)) {
    const parts = pattern.split('/');
    const fits = (part: string, i: number): boolean => (part.startsWith(':') ? actual[i] !== '' : part === actual[i]);
    if (parts.length !== actual.length || !parts.every(fits)) continue;
    const values = parts.flatMap((part, i) =>
      part.startsWith(':') ? [[part.slice(1), decodeSegment(actual[i] ?? '')]] : [],
    );
    return { handler, params: Object.fromEntries(values) };
  }
  return undefined;
}
