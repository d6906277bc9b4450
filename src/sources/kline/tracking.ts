import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import { badInput, GatewayError } from '../../domain/errors.ts';
import { type Endpoint, type Fetcher, type HttpClient, type Reply, route } from '../../upstream/http.ts';
import type { Registration, TrackedPool, Tracking } from '../shared/capabilities/tracking.ts';
import { pageNumber } from '../shared/coingecko/page-number.ts';
import { withWarnings } from '../shared/coingecko/reading.ts';
import { networkOf } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { HEALTH, HUB, INGESTER, LIST_PAGE_SIZE, readTrackedPage, TRACKED_POOL } from './admin-shapes.ts';
import { answerOn, CODES, codeOf, isBadRequest, SOURCE, unwrap } from './envelope.ts';
import { OPERATOR_ROUTE_REFUSED } from './errors.ts';
import type { SeriesNamer } from './naming.ts';
import type { PrefixCheck } from './ohlcv.ts';

/** A 404 without the code for an unknown pool is about the route. */
function isMissingRoute(reply: Reply): boolean {
  return reply.status === 404 && codeOf(reply) !== CODES.unknownPool;
}

function readIfKnown(reply: Reply): TrackedPool | null {
  return codeOf(reply) === CODES.unknownPool ? null : unwrap(TRACKED_POOL, reply);
}

function refusedRegistration(reply: Reply): GatewayError | undefined {
  if (codeOf(reply) === CODES.conflict)
    return badInput('This side of the pool is already registered. See `trackedPools`.');
  if (!isBadRequest(reply)) return undefined;
  return badInput(`K-Line refused the registration: ${wire.vendorText(reply.body, 'message') ?? 'no reason given'}.`);
}

export function createTracking(http: HttpClient, nameSeries: SeriesNamer, checkPrefix: PrefixCheck): Tracking {
  /** The public mount may lack these routes, which is another matter than a wrong prefix. */
  function admin<Args, Value>(endpoint: Endpoint<Args, Value>): Fetcher<Args, Value> {
    const fetch = http.endpoint<Args, { value: Value } | null>({
      ...endpoint,
      classify(reply) {
        if (reply.status === 401 || reply.status === 403) return OPERATOR_ROUTE_REFUSED;
        return isMissingRoute(reply) ? 'answer' : endpoint.classify?.(reply);
      },
      // Reads of these routes are not cached, and CoinGecko's data does not depend on them.
      outdates: [],
      decode: (reply, args) => (isMissingRoute(reply) ? null : { value: endpoint.decode(reply, args) }),
    });
    return async (args, call) => {
      const answer = await fetch(args, call);
      if (answer.value) return { ...answer, value: answer.value.value };
      await checkPrefix(call);
      const message =
        'K-Line does not expose this operator route at KLINE_BASE_URL. The operator can try its /api/v1 prefix, or ask the vendor.';
      throw new GatewayError('UPSTREAM_DENIED', message, { source: SOURCE });
    };
  }

  function status<T>(path: string, decode: (reply: Reply) => T): (call: Call) => Promise<T> {
    const fetch = admin<null, T>({ request: () => ({ path }), decode });
    return async (call) => (await fetch(null, call)).value;
  }

  function registrationBody({ pool, side, dex, label }: Registration): object {
    const network = networkOf(pool.chain);
    const series = nameSeries(pool, side);
    if (!series) throw badInput(`K-Line needs a chain id for ${pool.chain.name}. Choose one in KLINE_CHAIN_IDS.`);
    return { ...series, network_id: network, dex_id: dex, label };
  }

  const list = withWarnings(
    admin({
      request: (page: number) => ({ path: '/admin/pools', query: { page, page_size: LIST_PAGE_SIZE } }),
      decode: (reply, page) => readTrackedPage(unwrap(z.unknown(), reply), page),
    }),
  );
  const find = admin<number, TrackedPool | null>({
    request: (id) => ({ path: route`/admin/pools/${id}` }),
    classify: answerOn(CODES.unknownPool),
    decode: readIfKnown,
  });
  const register = admin<object, TrackedPool>({
    writes: 'once',
    request: (body) => ({ method: 'POST', path: '/admin/pools', body }),
    classify: refusedRegistration,
    decode: (reply) => unwrap(TRACKED_POOL, reply),
  });
  const setActive = admin<{ id: number; active: boolean }, TrackedPool | null>({
    writes: 'idempotent',
    request: ({ id, active }) => ({
      method: 'PATCH',
      path: route`/admin/pools/${id}/${active ? 'activate' : 'deactivate'}`,
    }),
    classify: answerOn(CODES.unknownPool),
    decode: readIfKnown,
  });
  const ensure = admin<null, void>({
    writes: 'idempotent',
    request: () => ({ method: 'POST', path: '/admin/debug/ingester/ensure' }),
    // Success is the plain text `ok`, and so no JSON.
    classify: ({ status, headers }) =>
      status < 300 && !headers['content-type']?.includes('html') ? 'answer' : undefined,
    decode(reply) {
      if (reply.body !== undefined) unwrap(z.unknown(), reply);
    },
  });

  return {
    pools: { refuses: () => null, page: (_query, cursor, _size, call) => list(pageNumber(cursor), call) },
    find: async (id, call) => (await find(id, call)).value,
    register: async (registration, call) => (await register(registrationBody(registration), call)).value,
    async setActive(id, active, call) {
      const { value } = await setActive({ id, active }, call);
      if (!value) throw badInput(`No tracked pool has the \`trackingId\` ${id}. See \`trackedPools\`.`);
      return value;
    },
    ensureIngester: async (call) => (await ensure(null, call)).value,
    health: status('/health', (reply) => unwrap(HEALTH, reply)),
    // The two status routes answer without the envelope.
    ingester: status('/admin/debug/ingester/status', ({ body }) => wire.decode(SOURCE, INGESTER, body)),
    hub: status('/admin/debug/hub/status', ({ body }) => wire.decode(SOURCE, HUB, body)),
  };
}
