import { readFileSync } from 'node:fs';
import { systemCode } from '../domain/errors.ts';
import { StartupError } from './setting.ts';
import { decodeText } from './text-file.ts';

const ASSIGNMENT = /^(?:(?:export|set)\s+|\$env:)?([A-Za-z_]\w*)\s*=(.*)$/is;

/** Word processors and chat programs turn straight quotes into curly ones. */
const CLOSING_QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' };

/** Null if there is no such file. */
export function readEnvFile(path: string): Record<string, string> | null {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const code = systemCode(error);
    if (code === 'ENOENT') return null;
    throw new StartupError(`Cannot read ${path} (${code}).`);
  }
  return parseEnvFile(bytes, path);
}

/**
 * Unlike the usual parsers, which skip what they cannot read, this one stops at it: a skipped `API_KEYS_FILE` or
 * `SOURCES` line would change what the gateway does. Values may be secret, so no message shows one.
 */
export function parseEnvFile(bytes: Uint8Array, path: string): Record<string, string> {
  const values = new Map<string, string>();
  const lines = decodeText(bytes).split(/\r\n|\r|\n/);

  for (const [index, rawLine] of lines.entries()) {
    const refuse = (problem: string): never => {
      throw new StartupError(`${path}, line ${index + 1}: ${problem}.`);
    };
    // Some editors end a file with Ctrl-Z.
    const line = rawLine.replace('\x1a', '').trim();
    if (line === '' || line.startsWith('#')) continue;
    if (line.includes('\0')) refuse('the file is not text in UTF-8 or UTF-16; save it as UTF-8');
    const [, name, rest = ''] = ASSIGNMENT.exec(line) ?? [];
    if (name === undefined) return refuse('expected NAME=value, or a comment that starts with #');
    const value = unquote(rest) ?? refuse(`the quotes around the value of ${name} do not match`);
    if (value.includes('\ufffd')) refuse(`the value of ${name} is not UTF-8; save the file as UTF-8`);
    values.set(name.toUpperCase(), value);
  }
  return Object.fromEntries(values);
}

function unquote(rest: string): string | undefined {
  const text = rest.trim();
  const closing = CLOSING_QUOTES[text.charAt(0)];
  if (closing === undefined) return rest.replace(/\s#.*/s, '').trim();
  const end = text.indexOf(closing, 1);
  return end > 0 && /^\s*(?:#.*)?$/s.test(text.slice(end + 1)) ? text.slice(1, end) : undefined;
}
