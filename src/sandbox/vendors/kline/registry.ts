import { z } from 'zod';
import { fixedGrid, type Grid } from '../../../domain/grid.ts';
import { DAY_MS, formatTime, HOUR_MS, MINUTE_MS, SECOND_MS, type TimeRange } from '../../../domain/time.ts';
import type { VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import { chainOf, dexIdOf, poolAt, poolCandles } from '../shared/coingecko/catalog.ts';

/** Made up, since the vendor gives Solana no id. */
export const SOLANA_CHAIN_ID = 101;

export const GRIDS_BY_NAME: ReadonlyMap<string, Grid> = new Map([
  ['1s', fixedGrid(SECOND_MS)],
  ['1m', fixedGrid(MINUTE_MS)],
  ['15m', fixedGrid(15 * MINUTE_MS)],
  ['1h', fixedGrid(HOUR_MS)],
  ['4h', fixedGrid(4 * HOUR_MS)],
  ['1d', fixedGrid(DAY_MS)],
]);

export const SERIES_ID = z.object({
  chain_type: z.string().min(1).toLowerCase(),
  chain_id: z.coerce.number().int().positive(),
  pool_address: z.string().min(1),
  token: z.enum(['base', 'quote']).default('base'),
});

export const REGISTRATION = SERIES_ID.extend({
  network_id: z.string(),
  dex_id: z.string().optional(),
  label: z.string().optional(),
});

export type SeriesId = z.infer<typeof SERIES_ID>;
type Registration = z.infer<typeof REGISTRATION>;

export interface Entry {
  readonly row: Registration & { id: number; is_active: boolean; created_at: string; updated_at: string };
  /** The times during which it was collected. The last one is open while it is active. */
  readonly spells: { fromMs: number; toMs: number }[];
}

export interface Registry {
  readonly entries: readonly Entry[];
  find(series: SeriesId): Entry | undefined;
  add(registration: Registration): Entry;
  setActive(entry: Entry, active: boolean): void;
  /** Oldest first, as the vendor writes them. */
  rows(entry: Entry, grid: Grid, range: TimeRange): object[];
}

export function keyOf(series: SeriesId): string {
  return `${series.chain_type}:${series.chain_id}:${series.pool_address.toLowerCase()}:${series.token}`;
}

/** Starts with the base side of each major pool, collected since the pool was made. */
export function createRegistry({ world, clock }: VendorContext): Registry {
  const entries: Entry[] = [];

  function add(registration: Registration, atMs = clock.now()): Entry {
    const times = { created_at: formatTime(atMs), updated_at: formatTime(atMs) };
    const entry = { row: { id: entries.length + 1, ...registration, is_active: false, ...times }, spells: [] };
    entries.push(entry);
    return entry;
  }

  function setActive({ row, spells }: Entry, active: boolean, atMs = clock.now()): void {
    if (row.is_active === active) return;
    const latest = spells.at(-1);
    if (active) spells.push({ fromMs: atMs, toMs: Number.POSITIVE_INFINITY });
    else if (latest) latest.toMs = atMs;
    row.is_active = active;
    row.updated_at = formatTime(atMs);
  }

  for (const pool of world.pools.toReversed()) {
    const { evmChainId, spellings } = pool.chain;
    if (!pool.major || !spellings.geckoNetwork) continue;
    const registration: Registration = {
      chain_type: evmChainId === null ? 'svm' : 'evm',
      chain_id: evmChainId ?? SOLANA_CHAIN_ID,
      network_id: spellings.geckoNetwork,
      pool_address: pool.address,
      token: 'base',
      dex_id: dexIdOf(pool),
      label: `${pool.base.symbol}/${pool.quote.symbol}`,
    };
    setActive(add(registration, pool.createdAtMs), true, pool.createdAtMs);
  }

  return {
    entries,
    add,
    setActive,
    find: (series) => entries.find(({ row }) => keyOf(row) === keyOf(series)),
    rows({ row, spells }, grid, range) {
      const pool = poolAt(world, chainOf(row.network_id), row.pool_address);
      const candles = pool ? poolCandles(world, pool, row.token, grid, range) : [];
      return candles
        .filter(({ openTimeMs }) =>
          spells.some((spell) => openTimeMs + grid.lengthMs > spell.fromMs && openTimeMs < spell.toMs),
        )
        .map((candle) => ({
          open_time: candle.openTimeMs / SECOND_MS,
          open: jsonNumber(candle.open),
          high: jsonNumber(candle.high),
          low: jsonNumber(candle.low),
          close: jsonNumber(candle.close),
          volume: jsonNumber(candle.quoteVolume),
        }));
    },
  };
}
