import { z } from 'zod';
import { SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorContext } from '../../vendor.ts';
import { INVALID, ok, UNKNOWN_POOL } from './envelope.ts';
import { GRIDS_BY_NAME, type Registry, SERIES_ID } from './registry.ts';

const LAST_TIME_IN_SECONDS = 10_000_000_000;

const timeMs = z.coerce
  .number()
  .int()
  .transform((value) => (value > LAST_TIME_IN_SECONDS ? value : value * SECOND_MS));

const QUERY = SERIES_ID.extend({
  interval: z.string(),
  from: timeMs,
  to: timeMs,
  limit: z.coerce.number().int().min(1).max(5000).default(1000),
});

export function ohlcv({ readings, clock }: VendorContext, registry: Registry, request: SandboxRequest): SandboxReply {
  const query = QUERY.safeParse(Object.fromEntries(request.query)).data;
  const grid = query && GRIDS_BY_NAME.get(query.interval);
  if (!query || !grid) return INVALID;
  const entry = registry.find(query);
  if (!entry) return readings.untracked === 'error' ? UNKNOWN_POOL : ok([]);

  const slackMs = readings.bounds === 'open' ? 0 : 1;
  const range = { fromMs: query.from + 1 - slackMs, toMs: Math.min(query.to + slackMs, clock.now() + 1) };
  const all = registry.rows(entry, grid, range);
  const kept = readings.limitKeeps === 'newest' ? all.slice(-query.limit) : all.slice(0, query.limit);
  const rows = kept.map((row) => ({ pool_id: entry.row.id, interval: query.interval, ...row }));
  return ok(readings.order === 'descending' ? rows.reverse() : rows);
}
