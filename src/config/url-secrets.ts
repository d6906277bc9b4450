import { unescape as percentDecode } from 'node:querystring';

/** `v3`, `rpc` and `ethereum` are words of ordinary messages too, and no key looks like them. */
const LIKE_A_KEY = /^.{12,}$|^(?=.*[\dA-Z]).{6,}$/;

/**
 * The parts of an operator's URL that may be a key, as written and decoded, longest first. What it has in common with
 * the vendor's public URL is none.
 */
export function secretsInUrl(text: string, publicUrl = ''): string[] {
  if (!URL.canParse(text)) return [];
  const { username, password, pathname, search } = new URL(text);
  const publicSegments = publicUrl.split('/');
  const segments = pathname.split('/').filter((segment) => segment !== '' && !publicSegments.includes(segment));
  const values = search.slice(1).split('&');
  const parts = [username, ...segments, ...values.map((pair) => pair.slice(pair.indexOf('=') + 1))];
  const wholes = [segments.length > 0 ? pathname.replace(/\/+$/, '') : '', search.slice(1), password];
  const secrets = [...wholes.filter(({ length }) => length >= 5), ...parts.filter((part) => LIKE_A_KEY.test(part))];
  return [...new Set(secrets.flatMap((secret) => [secret, percentDecode(secret)]))].sort((a, b) => b.length - a.length);
}
