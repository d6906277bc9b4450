/** Without these characters, base64 has no `+` or `/`, and is base64url but for its padding. */
const DIFFERS_IN_BASE64 = /[^ -=@-}]/;

/** Ids and cursors are text in base64url, so that they fit a URL and nobody is tempted to build one. */
export function encodeOpaque(text: string): string {
  // `btoa` takes half the time, and a page of candles needs a thousand.
  if (!DIFFERS_IN_BASE64.test(text)) return btoa(text).slice(0, Math.ceil((text.length * 4) / 3));
  return Buffer.from(text).toString('base64url');
}

/** Null for anything that `encodeOpaque` did not write; Node's decoder alone would skip what it cannot read. */
export function decodeOpaque(encoded: string): string | null {
  const text = Buffer.from(encoded, 'base64url').toString();
  return encodeOpaque(text) === encoded ? text : null;
}
