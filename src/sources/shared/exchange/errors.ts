import { type ErrorMeaning, MEANINGS } from '../../../upstream/error-table.ts';
import type { Reply } from '../../../upstream/http.ts';

export type Classify = (reply: Reply) => ErrorMeaning | undefined;

/** A field at the top of a reply's body, if it has one. */
export function fieldOf({ body }: Reply, name: string): unknown {
  return typeof body === 'object' && body !== null ? Reflect.get(body, name) : undefined;
}

/** The result code of a failed reply. The exchanges reword their messages, so those are not read. */
export function failureCode(reply: Reply, field: string, success?: string): string | undefined {
  const value = fieldOf(reply, field);
  const code = typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
  return code === success ? undefined : code;
}

/** Some codes for an unknown market stand for any bad parameter, and that is what they mean where none was named. */
export function namingNoMarket(classify: Classify): Classify {
  return (reply) => {
    const meaning = classify(reply);
    return meaning?.code === 'UNKNOWN_MARKET' ? { ...meaning, ...MEANINGS.rejected } : meaning;
  };
}
