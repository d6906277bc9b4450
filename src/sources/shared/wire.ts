import { z } from 'zod';
import { parseDecimal } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { cleanHttpUrl, cleanText } from '../../domain/foreign-text.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { MAX_TIME_MS, parseIsoTime, SECOND_MS } from '../../domain/time.ts';

// Schemas for the values in vendors' replies. Each numeric one takes a JSON number or a string alike.

function scalar<T>(wanted: string, parse: (text: string) => T | null | undefined): z.ZodType<T> {
  return z.unknown().transform((input, context) => {
    const value = typeof input === 'string' || typeof input === 'number' ? parse(String(input)) : null;
    if (value !== null && value !== undefined) return value;
    context.addIssue({ code: 'custom', message: `expected ${wanted}` });
    return z.NEVER;
  });
}

function wholeNumber(text: string, min: number, max: number): number | null {
  const value = /^-?\d+(?:\.0+)?$/.test(text) ? Number(text) : Number.NaN;
  return value >= min && value <= max ? value : null;
}

export const decimal = scalar('a decimal number', parseDecimal);

export const unsignedDecimal = scalar('a decimal number of at least 0', (text) => {
  const value = parseDecimal(text);
  return value?.startsWith('-') ? null : value;
});

export function integerBetween(min: number, max: number): z.ZodType<number> {
  return scalar(`an integer from ${min} to ${max}`, (text) => wholeNumber(text, min, max));
}

export const integer = scalar('an integer', (text) =>
  wholeNumber(text, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
);

/** Fits GraphQL's `Int`. */
export const count = integerBetween(0, 2 ** 31 - 1);

export const bigInteger = scalar('an integer', (text) => {
  const value = parseDecimal(text);
  return value === null || value.includes('.') ? null : BigInt(value);
});

/** A 256-bit amount has 78 digits, so a token with more decimals than that could never have one whole unit. */
export const tokenDecimals = integerBetween(0, 77);

export const unixMs = integerBetween(0, MAX_TIME_MS);
export const unixSecondsAsMs = integerBetween(0, MAX_TIME_MS / SECOND_MS).transform((seconds) => seconds * SECOND_MS);
export const isoTimeAsMs = scalar('an ISO 8601 time', parseIsoTime);

/** A name or symbol that anyone could have chosen. */
export const label = scalar('text', cleanText);
export const httpUrl = scalar('an HTTP address', cleanHttpUrl);

/** For a field that may be missing, null or junk without spoiling its row: all three read as unknown. */
export function orUnknown<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.optional().catch(undefined);
}

/** A list inside a row, without the items that cannot be read. */
export function readableItems<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(orUnknown(item)).transform((items) => items.filter((entry) => entry !== undefined));
}

/** Throws `UPSTREAM_BAD_RESPONSE`, naming the field that did not match. */
export function decode<T>(source: SourceName, schema: z.ZodType<T>, body: unknown): T {
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  throw badResponse(source, describeMismatch(result.error));
}

/**
 * Reads the rows of a list one by one, so that a bad row costs a warning and not the list. When no row can be read,
 * it is the shape that we do not know, and that is an error.
 */
export function decodeRows<T>(
  source: SourceName,
  schema: z.ZodType<T>,
  items: readonly unknown[],
): { rows: T[]; warnings: Warning[] } {
  const results = items.map((item) => schema.safeParse(item));
  const rows = results.flatMap((result) => (result.success ? [result.data] : []));
  const error = results.find((result) => !result.success)?.error;
  if (!error) return { rows, warnings: [] };
  if (rows.length === 0) throw badResponse(source, describeMismatch(error));
  const message = `Left out ${items.length - rows.length} unreadable of ${items.length} rows (${describeMismatch(error)}).`;
  return { rows, warnings: [{ code: 'ROWS_DROPPED', message, source }] };
}

export function badResponse(source: SourceName, problem: string): GatewayError {
  const message = `${source} sent a reply that this gateway cannot read (${problem}). Run \`wickgate doctor\` to check the source.`;
  return new GatewayError('UPSTREAM_BAD_RESPONSE', message, { source });
}

function describeMismatch({ issues: [issue] }: z.ZodError): string {
  const path = cleanText(issue?.path.map(String).join('.') ?? '') ?? 'the body';
  return `${path}: ${cleanText(issue?.message ?? '', 200)}`;
}

/** The first of these fields that holds text, cut to fit in a message of ours. */
export function vendorText(body: unknown, ...keys: string[]): string | undefined {
  const fields = z.record(z.string(), z.unknown()).catch({}).parse(body);
  const text = keys.map((key) => fields[key]).find((value) => typeof value === 'string');
  return text === undefined ? undefined : cleanText(text, 200);
}

/** The count in a header such as `X-RateLimit-Remaining`. */
export function headerCount(text: string | undefined): number | undefined {
  return orUnknown(integerBetween(0, Number.MAX_SAFE_INTEGER)).parse(text);
}
