/** Ids and cursors are text in base64url, so that they fit a URL and nobody is tempted to build one. */
export function encodeOpaque(text: string): string {
  return Buffer.from(text).toString('base64url');
}

/** Null for anything that `encodeOpaque` did not write; Node's decoder alone would skip what it cannot read. */
export function decodeOpaque(encoded: string): string | null {
  const text = Buffer.from(encoded, 'base64url').toString();
  return encodeOpaque(text) === encoded ? text : null;
}
