import { z } from 'zod';
import { storedDecimal } from '../domain/decimal.ts';
import { INTERVALS } from '../domain/grid.ts';
import type { Sourced, WarningCode } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import { DAY_MS } from '../domain/time.ts';
import type { MarketRow } from '../sources/shared/capabilities/markets.ts';
import type { SharedCache } from '../store/store.ts';
import { readStored, storedProvenance, storedSource, writeStored } from './stored.ts';

/** Far longer than a list is fresh: its use is to name markets while the vendor is down. */
const KEPT_MS = 30 * DAY_MS;

const STORED_LIST = z.object({
  value: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      aliases: z.array(z.string()),
      base: z.string().nullable(),
      quote: z.string().nullable(),
      description: z.string().optional(),
      priceStep: storedDecimal.nullable(),
      active: z.boolean(),
      intervals: z.array(z.enum(INTERVALS)).optional(),
    }),
  ),
  provenance: storedProvenance,
  warnings: z
    .array(
      z.object({
        code: z.custom<WarningCode>((code) => typeof code === 'string'),
        message: z.string(),
        source: storedSource.optional(),
      }),
    )
    .optional(),
});

export type MarketRows = Sourced<readonly MarketRow[]>;

/** The copy of a source's list that replicas share. */
export interface SharedList {
  read(): Promise<MarketRows | undefined>;
  write(list: MarketRows): Promise<void>;
}

export function sharedList(cache: SharedCache, source: SourceName): SharedList {
  const key = `market-list:1:${source}`;
  return {
    read: async () => readStored(STORED_LIST, (await cache.read([key]))[0]),
    write: (list) => cache.write(key, writeStored(list), KEPT_MS),
  };
}
