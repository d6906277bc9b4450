import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseJson } from '../../src/upstream/json.ts';

const seeded = { seed: 7, numRuns: 2000 };

it.each([
  ['1700000000000', 1700000000000],
  ['9007199254740991', 9007199254740991],
  ['9007199254740992', '9007199254740992'],
  ['0.30000000000000004', 0.30000000000000004],
  ['0.300000000000000041', '0.300000000000000041'],
  ['1.500000000000000000', 1.5],
  ['2.2e-21', 2.2e-21],
  ['1e21', '1e21'],
  ['1e999', '1e999'],
  ['-1e-999', '-1e-999'],
])('reads %s without loss', (text, expected) => {
  expect(parseJson(`{"a":[${text} ,true]}`)).toEqual({ a: [expected, true] });
});

it('keeps the exact value of any number', () => {
  const numbers = fc.stringMatching(/^-?(0|[1-9]\d{0,11}\d{0,11})(\.\d{1,11}\d{0,11})?([eE][+-]?\d{1,3})?$/);
  fc.assert(
    fc.property(numbers, (text) => new Decimal(String(parseJson(text))).equals(text)),
    seeded,
  );
});

it('accepts the same texts as JSON.parse, and leaves strings alone', () => {
  const pieces = [...'[]{}:,"\\-.e0 ', '"a"', '12345678901234567890', 'true'];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(''));
  const isJson = (text: string) => {
    try {
      return JSON.parse(text) !== undefined;
    } catch {
      return false;
    }
  };
  fc.assert(
    fc.property(texts, (text) => (parseJson(text) !== undefined) === isJson(text)),
    { ...seeded, numRuns: 20_000, examples: [['{12345678901234567890 :1}'], ['012345678901234567890']] },
  );
  fc.assert(
    fc.property(fc.array(texts), (strings) => void expect(parseJson(JSON.stringify(strings))).toEqual(strings)),
    seeded,
  );
});

it('keeps __proto__ as a plain key, and takes the last of duplicate keys', () => {
  const value = parseJson('{"__proto__":{"admin":true},"a":1,"a":2}');
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(Object.entries(value)).toEqual([
    ['__proto__', { admin: true }],
    ['a', 2],
  ]);
});

it('skips a byte order mark, and refuses absurd nesting', () => {
  expect(parseJson('\ufeff[1]')).toEqual([1]);
  expect(parseJson('['.repeat(100_000) + ']'.repeat(100_000))).toBeUndefined();
});
