import { isDeepStrictEqual } from 'node:util';
import type { UpstreamRequest } from './http.ts';

/** Equal for equal requests. It is made for every cache hit, so nothing is parsed or encoded. */
export function keyOf({ method = 'GET', path, query, body }: UpstreamRequest): string {
  let key = `${method} ${path.length} ${path}`;
  for (const name in query) {
    const value = query[name];
    // The length keeps a value that holds ` name=` from passing for two.
    if (value !== undefined) key += ` ${name}=${String(value).length} ${value}`;
  }
  return body === undefined ? key : `${key}\n${JSON.stringify(body)}`;
}

export function urlOf(baseUrl: string, { path, query = {} }: UpstreamRequest): URL {
  const [base, ...search] = baseUrl.split('?');
  const url = new URL(base + path);
  if (search.length > 0) url.search = search.join('?');
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.append(name, String(value));
  }
  return url;
}

/** Deep equality that is quick for the usual arguments: small records and lists of strings and shared objects. */
export function areEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => areEqual(item, b[i]));
  if (!isRecord(a) || !isRecord(b)) return isDeepStrictEqual(a, b);
  for (const name in a) if (!areEqual(a[name], b[name])) return false;
  for (const name in b) if (!(name in a)) return false;
  return true;
}

function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
