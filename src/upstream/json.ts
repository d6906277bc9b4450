import { isNumber, isSafeNumber } from 'lossless-json';

/** No vendor nests this deep, and code that walks a reply recursively would overflow its stack. */
const MAX_DEPTH = 128;
/** A float holds any 15 decimal digits. */
const ALWAYS_EXACT_LENGTH = 15;

const [QUOTE, BACKSLASH, MINUS, PLUS, POINT, ZERO, NINE] = [0x22, 0x5c, 0x2d, 0x2b, 0x2e, 0x30, 0x39];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT, LOWER_E, UPPER_E] = [0x5b, 0x5d, 0x7b, 0x7d, 0x65, 0x45];

/**
 * Like `JSON.parse`, except that a number which a float would alter becomes a string of its text, and that anything
 * but JSON gives undefined. Putting quotes round those few numbers first leaves the real work to the native parser.
 */
export function parseJson(text: string): unknown {
  const quoted = quoteInexactNumbers(text.startsWith('\ufeff') ? text.slice(1) : text);
  try {
    return quoted === undefined ? undefined : JSON.parse(quoted);
  } catch {
    return undefined;
  }
}

function quoteInexactNumbers(text: string): string | undefined {
  let result = '';
  let copied = 0;
  let depth = 0;
  for (let at = 0; at < text.length; ) {
    const start = at;
    const code = text.charCodeAt(at++);
    if (code === QUOTE) {
      at = endOfString(text, at);
    } else if (code === MINUS || isDigit(code)) {
      let hasExponent = false;
      for (; ; at++) {
        const next = text.charCodeAt(at);
        if (next === LOWER_E || next === UPPER_E) hasExponent = true;
        else if (!isDigit(next) && next !== POINT && next !== MINUS && next !== PLUS) break;
      }
      if (!hasExponent && at - start <= ALWAYS_EXACT_LENGTH) continue;
      const digits = text.slice(start, at);
      // Quotes would turn a malformed number, or one in the place of a key, into valid JSON.
      if (!isNumber(digits) || isFollowedByColon(text, at)) return undefined;
      if (isExact(digits)) continue;
      result += `${text.slice(copied, start)}"${digits}"`;
      copied = at;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth > MAX_DEPTH) return undefined;
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth--;
    }
  }
  return result + text.slice(copied);
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}

function isExact(digits: string): boolean {
  return Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER && isSafeNumber(digits);
}

function isFollowedByColon(text: string, from: number): boolean {
  let at = from;
  while (text.charCodeAt(at) <= 0x20) at++;
  return text[at] === ':';
}

/** The index after the closing quote, which is the first one behind an even number of backslashes. */
function endOfString(text: string, from: number): number {
  for (let quote = text.indexOf('"', from); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}
