import { formatTime } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { INVALID, ok, refusal, UNKNOWN_POOL } from './envelope.ts';
import type { Hub } from './hub.ts';
import { keyOf, REGISTRATION, type Registry } from './registry.ts';

export function adminRoutes(
  { clock, readings }: VendorContext,
  registry: Registry,
  hub: Hub,
): VendorBehaviour['routes'] {
  function answerWithPool({ params }: SandboxRequest, active?: boolean): SandboxReply {
    const entry = registry.entries.find(({ row }) => String(row.id) === params.id);
    if (!entry) return UNKNOWN_POOL;
    if (active !== undefined) registry.setActive(entry, active);
    return ok(entry.row);
  }

  return {
    'GET /health': () => ok({ status: 'ok', timestamp: formatTime(clock.now()) }),

    'GET /admin/pools'({ query }) {
      const page = Number(query.get('page') ?? 1);
      const pageSize = Number(query.get('page_size') ?? 20);
      if (!(page >= 1 && pageSize >= 1 && pageSize <= 100)) return INVALID;
      const rows = registry.entries.map(({ row }) => row);
      if (readings.order === 'descending') rows.reverse();
      const items = rows.slice((page - 1) * pageSize, page * pageSize);
      const paging = { page, pageSize, total: rows.length, totalPages: Math.ceil(rows.length / pageSize) };
      if (readings.poolList === 'array') return ok(items);
      return ok(readings.poolList === 'nested' ? { items, pagination: paging } : { items, ...paging });
    },

    'POST /admin/pools'({ body }) {
      const registration = REGISTRATION.safeParse(body).data;
      if (!registration) return INVALID;
      if (registry.find(registration)) return refusal(409, 10004, 'Pool already exists', 'ConflictError');
      return ok(registry.add(registration).row);
    },
    'GET /admin/pools/:id': (request) => answerWithPool(request),
    'PATCH /admin/pools/:id/activate': (request) => answerWithPool(request, true),
    'PATCH /admin/pools/:id/deactivate': (request) => answerWithPool(request, false),

    'POST /admin/debug/ingester/ensure': () => ({ headers: { 'content-type': 'text/plain' }, text: 'ok' }),
    'GET /admin/debug/ingester/status'() {
      const pools = registry.entries.filter(({ row }) => row.is_active).map(({ row }) => ({ key: keyOf(row) }));
      const lastTickAt = formatTime(clock.now());
      return { body: { connected: true, channelConfirmed: true, lastTickAt, poolCount: pools.length, pools } };
    },
    'GET /admin/debug/hub/status': () => ({ body: hub.status() }),
  };
}
