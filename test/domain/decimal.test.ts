import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { add, compare, decimal, divide, multiply, parseDecimal, shiftPoint } from '../../src/domain/decimal.ts';

/** Writes `units / 10^places` with string operations alone. */
function written(units: bigint, places: number) {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, '0');
  const fraction = digits.slice(digits.length - places).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, digits.length - places)}${fraction && `.${fraction}`}`;
}

const units = fc.bigInt({ min: -(10n ** 60n), max: 10n ** 60n });

describe('decimals', () => {
  it.each([
    ['9168.82000000', '9168.82'],
    ['100.000', '100'],
    ['100', '100'],
    ['-0.000', '0'],
    ['007.50', '7.5'],
    ['+.5', '0.5'],
    ['1.6e-05', '0.000016'],
    ['2.2E-21', '0.0000000000000000000022'],
    [1e21, '1000000000000000000000'],
  ])('reads %s as %s', (input, expected) => {
    expect(parseDecimal(input)).toBe(expected);
  });

  it.each(['', ' 1', '1\n', 'NaN', 'Infinity', '0x10', '1,5', '1_000', '1e', '1e9999', '.', '9'.repeat(401)])(
    'refuses %j',
    (input) => expect(parseDecimal(input)).toBeNull(),
  );

  it('adds, multiplies, shifts and compares as integers do', () => {
    const property = fc.property(units, units, fc.nat(40), (a, b, places) => {
      const [x, y] = [decimal(written(a, places)), decimal(written(b, places))];
      expect(add(x, y)).toBe(written(a + b, places));
      expect(multiply(x, y)).toBe(written(a * b, 2 * places));
      expect(shiftPoint(a, -places)).toBe(x);
      expect(compare(x, y)).toBe(Number(a > b) - Number(a < b));
      expect(compare(x, decimal(written(a + 1n, places)))).toBe(-1);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('rounds a quotient to 30 digits, and has none for a divisor of zero', () => {
    expect(divide(decimal(2), decimal(3))).toBe(`0.${'6'.repeat(29)}7`);
    expect(divide(decimal(1), decimal(0))).toBeNull();
  });

  it('never throws on arbitrary text, and reads its own output unchanged', () => {
    const text = fc.string({ unit: fc.constantFrom(...'0019.eE+- x'), maxLength: 12 });
    const property = fc.property(text, (input) => {
      const value = parseDecimal(input);
      if (value === null || value.length > 300) return;
      expect(Number(value)).toBe(Number(input) + 0);
      expect(parseDecimal(value)).toBe(value);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
