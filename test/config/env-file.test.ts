import { describe, expect, it } from 'vitest';
import { parseEnvFile } from '../../src/config/env-file.ts';

const TEXT = '# Café\r\nPORT=4100\r\n\r\nHYDRIC_API_KEY=ab#c=d\r\n';
const parse = (content: string | Buffer) => parseEnvFile(Buffer.from(content), '.env');

describe('a .env file', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16 LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['UTF-16 LE without a mark', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
    ['a legacy code page', Buffer.from(TEXT, 'latin1')],
  ])('is read in %s', (_, bytes) => {
    expect(parse(bytes)).toEqual({ PORT: '4100', HYDRIC_API_KEY: 'ab#c=d' });
  });

  it.each([
    '  PORT = 4100  ',
    'PORT="4100"',
    "PORT='4100' # the port",
    'PORT=“4100”',
    'PORT=4100 # the port',
    'PORT=\u00a04100',
    'export PORT=4100',
    'set port=4100',
    '$env:PORT = "4100"',
  ])('takes %j', (line) => {
    expect(parse(line)).toEqual({ PORT: '4100' });
  });

  it('keeps the backslashes of a Windows path', () => {
    expect(parse('API_KEYS_FILE="C:\\new\\keys.json"')).toEqual({ API_KEYS_FILE: 'C:\\new\\keys.json' });
  });

  it.each([
    ['A=1\nKEY: secret', '.env, line 2: expected NAME=value, or a comment that starts with #.'],
    ['KEY="secret', '.env, line 1: the quotes around the value of KEY do not match.'],
    [Buffer.from('KEY=secrét', 'latin1'), '.env, line 1: the value of KEY is not UTF-8; save the file as UTF-8.'],
    [
      Buffer.concat([Buffer.from('A=1\n'), Buffer.from('KEY=secret', 'utf16le')]),
      '.env, line 2: the file is not text in UTF-8 or UTF-16; save it as UTF-8.',
    ],
  ])('is refused with the line and the cause, and without the value (%#)', (content, message) => {
    expect(() => parse(content)).toThrow(expect.objectContaining({ message }));
  });
});
