import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import { boundedMap } from '../../domain/bounded-map.ts';
import { type Freshness, isStillFresh } from '../../domain/freshness.ts';
import type { Report } from './entity.ts';
import type { Route } from './routes.ts';

const MAX_ENTITIES = 5000;

/**
 * What routes said of entities that were asked for by address alone, for as long as the replies behind it are fresh. It
 * spares a later operation the wait for a batch, and a new request when its batch would hold other addresses.
 */
export interface RecentReports<Facts> {
  find(route: Route<Facts>, entity: OnchainRef): KeptReport<Facts> | undefined;
  keep(route: Route<Facts>, report: Report<Facts>, freshness: Freshness): void;
}

interface KeptReport<Facts> extends Report<Facts> {
  readonly freshness: Freshness;
  readonly keptAtMs: number;
}

export function createRecentReports<Facts extends OnchainRef>({ clock, meter }: Runtime): RecentReports<Facts> {
  const byEntity = boundedMap<Map<Route<Facts>, KeptReport<Facts>>>(MAX_ENTITIES);
  return {
    find(route, entity) {
      const kept = byEntity.get(refKey(entity))?.get(route);
      if (!kept || !isStillFresh(kept.freshness, kept.keptAtMs, clock.now())) return undefined;
      meter.cacheLookup('upstream', true);
      return kept;
    },
    keep(route, report, freshness) {
      const key = refKey(report.facts);
      const byRoute = byEntity.get(key) ?? new Map();
      byEntity.set(key, byRoute.set(route, { ...report, freshness, keptAtMs: clock.now() }));
    },
  };
}
