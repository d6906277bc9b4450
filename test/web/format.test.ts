import { expect, it } from 'vitest';
import { dropSharedZeros, formatAmount, formatChange, formatPrice, formatUsd, toneOf } from '../../src/web/format.ts';
import { formatCountdown } from '../../src/web/format-time.ts';

it.each([
  ['0.00000123', '0.00000001', '0.0₅123'],
  ['0.00000000000123', null, '0.0₁₁123000'],
  ['0.0000999', '0.0000001', '0.0000999'],
  ['97000.5', '0.01', '97,000.50'],
  ['0.004321', '0.01', '0.00432100'],
  ['340256786836388094070642339899681172762', null, '>999T'],
  [null, '0.01', '–'],
  [1 / 0, null, '–'],
])('writes the price %s with step %s as %s', (price, step, text) => {
  expect(formatPrice(price, step)).toBe(text);
});

it('writes a price or an amount of any size without an exponent, and so that it reads back', () => {
  const readBack = (text) =>
    Number(
      text
        .replace(/0([₀-₉]+)/, (_, count) => '0'.repeat(Number(count.normalize('NFKD'))))
        .replaceAll(',', '')
        .replace(/[KMBT]/, (letter) => `e${3 + 3 * 'KMBT'.indexOf(letter)}`),
    );
  for (let power = -45; power < 14; power++) {
    for (const digits of [1, 1.23456789, 9.99999999]) {
      const value = Number(`${digits}e${power}`);
      for (const text of [formatPrice(value), formatAmount(value)]) {
        expect(text).not.toMatch(/e/i);
        expect(readBack(text) / value).toBeCloseTo(1, 2);
      }
    }
  }
});

it('never writes a value that is small or unknown as zero dollars', () => {
  expect(['0.004', '0', '1234.5', '84170000', null].map(formatUsd)).toEqual([
    '<$0.01',
    '$0.00',
    '$1,234.50',
    '$84.17M',
    '–',
  ]);
});

it('gives a change a sign and a colour only if it has a direction', () => {
  const changes = ['0.0213', '-0.02', '-0.00001', null];
  expect(changes.map(formatChange)).toEqual(['+2.13%', '-2.00%', '0.00%', '–']);
  expect(changes.map(toneOf)).toEqual(['up', 'down', 'muted', 'muted']);
});

it.each([
  [
    ['0.0₁₁1200000', '0.0₁₂950000', '0', ''],
    ['0.0₁₁120', '0.0₁₂95', '0', ''],
  ],
  [
    ['1,200.0000', '1,100.0000'],
    ['1,200.00', '1,100.00'],
  ],
  [
    ['1,200', '1,100'],
    ['1,200', '1,100'],
  ],
  [[], []],
])('shortens the axis labels %j without changing their values', (labels, shorter) => {
  expect(dropSharedZeros(labels)).toEqual(shorter);
});

it('counts down in the units that matter', () => {
  expect([400, 59_500, 3_723_000, 200_000_000].map(formatCountdown)).toEqual(['00:01', '01:00', '01:02:03', '2d 7h']);
});
