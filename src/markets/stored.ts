import { z } from 'zod';
import { SOURCE_NAMES } from '../domain/source-name.ts';

export const storedSource = z.enum(SOURCE_NAMES);

/** Without an indexer's block, which lists and tickers do not keep. */
export const storedProvenance = z.object({
  source: storedSource,
  fetchedAtMs: z.number(),
  stale: z.boolean(),
  simulated: z.boolean(),
});

export function writeStored(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? undefined : part));
}

/** What another replica wrote. Anything unreadable counts as absent. */
export function readStored<T>(shape: z.ZodType<T>, text: string | null | undefined): T | undefined {
  try {
    return text ? shape.safeParse(JSON.parse(text)).data : undefined;
  } catch {
    return undefined;
  }
}
