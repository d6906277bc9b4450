import { z } from 'zod';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import type { CollectorHealth, HubStatus, IngesterStatus, TrackedPool } from '../shared/capabilities/tracking.ts';
import type { Reading } from '../shared/coingecko/reading.ts';
import { chainOfNetwork, count, label, refOn, timeMs } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { SOURCE } from './envelope.ts';

export const LIST_PAGE_SIZE = 100;

export const TRACKED_POOL: z.ZodType<TrackedPool> = z
  .object({
    id: wire.count,
    chain_id: wire.orUnknown(wire.integer),
    network_id: wire.label,
    pool_address: wire.label,
    token: z.enum(['base', 'quote']),
    dex_id: label,
    label,
    is_active: z.boolean(),
    created_at: timeMs,
    updated_at: timeMs,
  })
  .transform((row) => {
    const chain = chainOfNetwork(row.network_id);
    return {
      trackingId: row.id,
      pool: chain && refOn(chain, row.pool_address, 'pool'),
      chainId: row.chain_id,
      network: row.network_id,
      address: row.pool_address,
      side: row.token,
      dex: row.dex_id,
      label: row.label,
      active: row.is_active,
      createdAtMs: row.created_at,
      updatedAtMs: row.updated_at,
    };
  });

const ROWS = z.array(z.unknown());
const LIST = z.union([ROWS, z.object({ items: ROWS }).transform(({ items }) => items)]);
const FIELDS = z.record(z.string(), z.unknown()).catch({});
const PAGING = z.object({ totalPages: count });

/** The list's shape is not public: its paging fields may be beside the rows, in an object of any name, or missing. */
export function readTrackedPage(payload: unknown, page: number): Reading<VendorPage<TrackedPool>> {
  const items = wire.decode(SOURCE, LIST, payload);
  const { rows, warnings } = wire.decodeRows(SOURCE, TRACKED_POOL, items);
  const paging = [payload, ...Object.values(FIELDS.parse(payload))]
    .map((candidate) => PAGING.safeParse(candidate).data)
    .find((found) => found?.totalPages !== undefined);
  const more = paging?.totalPages === undefined ? items.length >= LIST_PAGE_SIZE : page < paging.totalPages;
  return { value: { rows, next: more ? String(page + 1) : null }, warnings };
}

export const HEALTH: z.ZodType<CollectorHealth> = z
  .object({ status: z.string(), timestamp: timeMs })
  .transform(({ status, timestamp }) => ({ ok: status === 'ok', checkedAtMs: timestamp }));

export const INGESTER: z.ZodType<IngesterStatus> = z
  .object({
    connected: z.boolean(),
    channelConfirmed: z.boolean(),
    lastTickAt: timeMs,
    poolCount: wire.count,
    pools: ROWS,
  })
  .transform(({ lastTickAt, pools, ...rest }) => ({ ...rest, lastTickAtMs: lastTickAt, subscriptions: pools }));

export const HUB: z.ZodType<HubStatus> = z
  .object({
    wsCount: wire.count,
    poolCount: wire.count,
    pools: z.array(z.object({ key: wire.label, clientCount: wire.count })),
    lastIngestAt: timeMs,
    lastIngestKey: label,
  })
  .transform((hub) => ({
    clientCount: hub.wsCount,
    feedCount: hub.poolCount,
    feeds: hub.pools,
    lastTickAtMs: hub.lastIngestAt,
    lastTickKey: hub.lastIngestKey,
  }));
