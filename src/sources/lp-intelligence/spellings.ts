import { z } from 'zod';

export function valueAt(item: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce((value, key) => (typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined), item);
}

/**
 * For a reply whose field names are not public. Each field is taken from its own name or else from the first of its
 * other spellings that holds a value; a dot reaches into an object.
 */
export function spelled<T>(spellings: Readonly<Record<string, readonly string[]>>, schema: z.ZodType<T>): z.ZodType<T> {
  return z.preprocess((item) => {
    const fields = Object.entries(spellings).map(([name, others]) => [
      name,
      [name, ...others].map((path) => valueAt(item, path)).find((value) => value !== undefined && value !== null),
    ]);
    return Object.fromEntries(fields);
  }, schema);
}

/** A count of a token's smallest units. A decimal point would mean whole tokens, so even `"5.0"` is refused. */
export const rawAmount = z
  .union([z.string().regex(/^-?\d{1,78}$/), z.int()], 'expected an integer amount of raw units')
  .transform((value) => BigInt(value));
