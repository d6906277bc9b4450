import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CHAINS, findChain, parseChain } from '../../src/domain/chains.ts';
import { countTypos } from '../../src/domain/spelling.ts';
import { findInterval } from '../../src/domain/typed-interval.ts';
import { parseTypedTime } from '../../src/domain/typed-time.ts';

const NOW = Date.UTC(2026, 11, 21);
const read = (input) => parseTypedTime(input, NOW);

describe('a typed time', () => {
  it.each([
    '2024-02-03',
    ' 2024-02-03T00:00 ',
    '2024/2/3',
    '2024.02.03 0:00 UTC',
    '2024-02-03 01:00:00 +01:00',
    '3 February 2024',
    '03-Feb-2024',
    'Feb 3, 2024',
    'Sat, 03 Feb 2024 00:00:00 GMT',
    'Fri Feb 02 2024 19:00:00 GMT-0500 (Eastern Standard Time)',
    1706918400,
    '1706918400000',
  ])('such as %j is 3 February 2024', (input) => expect(read(input)).toBe(Date.UTC(2024, 1, 3)));

  it.each([
    [20240203, '"2024-02-03"'],
    ['20240203', '"2024-02-03"'],
    [2024, '"2024-01-01"'],
    [202402, '"2024-02-01"'],
    [2024020312, '"2024-02-03T12:00:00Z"'],
    [2402031230, '"2024-02-03T12:30:00Z"'],
    [202402031230, '"2024-02-03T12:30:00Z"'],
    ['20240203123059', '"2024-02-03T12:30:59Z"'],
    ['02/03/2024', '"2024-02-03" or "2024-03-02"'],
    ['31.01.2024', 'Write "2024-01-31".'],
    ['2024-02-30', 'names no day'],
    ['30 February 2024', 'names no day'],
    ['3 Febtober 2024', 'names no day'],
    ...[20240230, 240203, 45325, 3022024, -1, 1706918400000000].map((input) => [input, 'not a likely Unix time']),
    ...['Feb 3, 2024 1:00 PM', '2024-02-03 01:00 EST', '2024-02-03T00:00:00 01:00', 'now', ''].map((input) => [
      input,
      '2026-01-31',
    ]),
  ])('such as %j is refused with %s', (input, remedy) => expect(() => read(input)).toThrow(remedy));

  it.each([0, 1, 86_400, 2_000_000_000, 4_102_444_800, 9_999_999_999])(
    'of %d Unix seconds stays a bound',
    (seconds) => {
      expect(read(seconds)).toBe(seconds * 1000);
    },
  );

  it('takes a Unix time that spells a date once it is near', () => {
    expect(parseTypedTime(2024020312, Date.UTC(2034, 0))).toBe(2024020312000);
  });

  it('reads back every way in which a program prints an instant', () => {
    const property = fc.property(fc.integer({ min: 946_684_800, max: NOW / 1000 }), (seconds) => {
      const date = new Date(seconds * 1000);
      const forms = [seconds, `${seconds}`, date.getTime(), date.toISOString(), date.toUTCString(), date.toString()];
      for (const form of forms) expect(read(form)).toBe(seconds * 1000);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('a typed chain', () => {
  it("is found by its name and by a wallet's hexadecimal id", () => {
    for (const chain of CHAINS) {
      expect(parseChain(chain.name)).toBe(chain);
      if (chain.evmChainId) expect(parseChain(`0x${chain.evmChainId.toString(16)}`)).toBe(chain);
    }
  });

  it.each([
    ['BNB Chain', 'bsc'],
    ['MATIC', 'polygon'],
    ['Polygon PoS', 'polygon'],
    ['mainnet', 'ethereum'],
    ['Base Mainnet', 'base'],
    ['arb', 'arbitrum'],
  ])('such as %s is %s', (typed, slug) => expect(parseChain(typed).slug).toBe(slug));

  it.each(['Ethereum Classic', 'Base Sepolia', 'all', 'chain', '-1', '1 0', '0x', '0x7fffffff'])(
    'such as %s is refused',
    (typed) => {
      expect(() => parseChain(typed)).toThrow('Unknown chain');
    },
  );

  it('with a typo is refused with the slug', () =>
    expect(() => parseChain('etherium')).toThrow('Did you mean ethereum?'));

  it("has nicknames that a vendor's reply does not", () => expect(findChain('mainnet')).toBeUndefined());
});

it.each([
  ['1m', 'MINUTE_1'],
  ['1M', 'MONTH_1'],
  ['M15', 'MINUTE_15'],
  ['15min', 'MINUTE_15'],
  ['240', 'HOUR_4'],
  ['24h', 'DAY_1'],
  ['D', 'DAY_1'],
  ['hour_1', 'HOUR_1'],
  ['weekly', 'WEEK_1'],
  ['12M', 'YEAR_1'],
  ['3M', undefined],
  ['7m', undefined],
  ['', undefined],
])('takes the interval %j for %s', (typed, interval) => expect(findInterval(typed)).toBe(interval));

it('counts typos as the full table of edits does, up to its limit', () => {
  function distance(a, b) {
    const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
    for (let i = 1; i <= a.length; i++) {
      for (let j = 1; j <= b.length; j++) {
        const swap =
          i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? table[i - 2][j - 2] + 1 : Infinity;
        table[i][j] = Math.min(
          table[i - 1][j] + 1,
          table[i][j - 1] + 1,
          table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
          swap,
        );
      }
    }
    return table[a.length][b.length];
  }
  const word = fc.string({ unit: fc.constantFrom('a', 'b', 'c'), maxLength: 6 });
  const property = fc.property(word, word, (a, b) => {
    expect(countTypos(a, b, 2)).toBe(distance(a, b) <= 2 ? distance(a, b) : Infinity);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
