import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import { type Chain, findChain } from '../../domain/chains.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { Endpoint, Fetcher, HttpClient, UpstreamRequest } from '../../upstream/http.ts';
import { count, decode } from '../shared/wire.ts';

export const SOURCE = 'TOKEN_AGGREGATION';

/** The vendor caches its own answers for one to five minutes, so asking more often gains nothing. */
const MARKET_DATA_LIFETIME_MS = MINUTE_MS;
export const CONFIG_LIFETIME_MS = 10 * MINUTE_MS;

const INDEXED_CHAIN_IDS: readonly (number | null)[] = [138, 651940];

export function isIndexed(chain: Chain): boolean {
  return INDEXED_CHAIN_IDS.includes(chain.evmChainId);
}

export interface Route<Args, Value> {
  /** The path is below `/api/v1`. */
  request(args: Args): UpstreamRequest;
  read(body: unknown, args: Args): Value;
  /** Default: that of market data. */
  readonly lifetimeMs?: number;
  readonly classify?: Endpoint<Args, Value>['classify'];
}

export interface Api {
  chains(call: Call): Promise<readonly Chain[]>;
  get<Args, Value>(route: Route<Args, Value>): Fetcher<Args, Value>;
  /** For a route where a 404 means that the vendor has no such thing. */
  find<Args, Value>(route: Route<Args, Value>): Fetcher<Args, Value | null>;
}

const Chains = z.object({ chains: z.array(z.object({ chainId: count })) });

export function createApi(client: HttpClient): Api {
  function get<Args, Value>(route: Route<Args, Value>): Fetcher<Args, Value> {
    return client.endpoint({ ...endpointOf(route), decode: ({ body }, args) => route.read(body, args) });
  }

  const readChains = get<void, Chain[]>({
    request: () => ({ path: '/chains' }),
    lifetimeMs: HOUR_MS,
    read: (body) => decode(SOURCE, Chains, body).chains.flatMap(({ chainId }) => findChain(chainId) ?? []),
  });

  function find<Args, Value>(route: Route<Args, Value>): Fetcher<Args, Value | null> {
    const read = client.endpoint<Args, Value | null>({
      ...endpointOf(route),
      classify: ({ status }) => (status === 404 ? 'answer' : undefined),
      decode: ({ status, body }, args) => (status === 404 ? null : route.read(body, args)),
    });
    return async (args, call): Promise<Sourced<Value | null>> => {
      const answer = await read(args, call);
      // A base URL without its path prefix leads to another API, which has a 404 for everything. This fails there.
      if (answer.value === null) await readChains(undefined, call);
      return answer;
    };
  }

  return { get, find, chains: async (call) => (await readChains(undefined, call)).value };
}

function endpointOf<Args, Value>(route: Route<Args, Value>): Omit<Endpoint<Args, Value>, 'decode'> {
  return {
    lifetimeMs: route.lifetimeMs ?? MARKET_DATA_LIFETIME_MS,
    classify: route.classify,
    request(args) {
      const request = route.request(args);
      return { ...request, path: `/api/v1${request.path}` };
    },
  };
}
