import { Kind, type ValueNode } from 'graphql';
import { parseChain } from '../domain/chains.ts';
import { parseDecimal } from '../domain/decimal.ts';
import { badInput, quoted } from '../domain/errors.ts';
import { formatTime } from '../domain/time.ts';
import { parseTypedTime } from '../domain/typed-time.ts';
import { builder } from './builder.ts';

interface Parsers<T> {
  parseValue(input: unknown): T;
  parseLiteral(node: ValueNode): T;
}

/** `parse` gets a string or a number. A number in the document arrives as text, so it keeps all of its digits. */
function parsers<T>(wanted: string, parse: (input: string | number, isNumber: boolean) => T | null): Parsers<T> {
  const read = (input: unknown, isNumber: boolean): T => {
    if (typeof input !== 'string' && typeof input !== 'number') throw badInput(`Expected ${wanted}.`);
    const value = parse(input, isNumber);
    if (value === null) throw badInput(`Expected ${wanted}, not ${quoted(String(input))}.`);
    return value;
  };
  return {
    parseValue: (input) => read(input, typeof input === 'number'),
    parseLiteral(node) {
      const isNumber = node.kind === Kind.INT || node.kind === Kind.FLOAT;
      return read(isNumber || node.kind === Kind.STRING ? node.value : undefined, isNumber);
    },
  };
}

builder.scalarType('Decimal', {
  description:
    'An exact number, written as a string in plain notation without trailing zeros: `"0.0000215"`. ' +
    'As input, a string or a number.',
  serialize: (value) => value,
  ...parsers('a decimal number', parseDecimal),
});

builder.scalarType('BigInt', {
  description: 'An integer of any size, written as a string.',
  serialize: String,
  ...parsers('an integer of up to 100 digits, as a string if it is above 2^53', (input) => {
    const exact = typeof input === 'number' ? Number.isSafeInteger(input) : /^-?\d{1,100}$/.test(input);
    return exact ? BigInt(input) : null;
  }),
});

builder.scalarType('DateTime', {
  description:
    'An instant, written as `2026-01-01T00:00:00.000Z`. As input, an ISO 8601 date or time (UTC unless it has an ' +
    'offset), a date that names its month, or Unix seconds or milliseconds. What has two readings, such as ' +
    '`02/03/2026` or `20260101`, is refused.',
  serialize: formatTime,
  ...parsers('an ISO 8601 date or time, or Unix seconds or milliseconds, from 1970 to 9999', (input, isNumber) =>
    parseTypedTime(isNumber ? Number(input) : input, Date.now()),
  ),
});

builder.scalarType('ChainRef', {
  description:
    'A chain by its slug, id, name or nickname, in any letter case: `"ethereum"`, `1`, `"0x1"`, `"eip155:1"`, ' +
    '`"Ethereum Mainnet"`, `"eth"`, `"solana"`.',
  serialize: (chain) => chain.slug,
  ...parsers("a chain's slug or id", parseChain),
});

builder.scalarType('JSON', {
  description:
    "A vendor's own data, passed through where its shape is not public. A number that a float would alter is a string.",
  serialize: (value) => value,
});
