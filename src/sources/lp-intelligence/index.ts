import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Chain } from '../../domain/chains.ts';
import { HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import { count, decode, decodeRows, headerCount } from '../shared/wire.ts';
import type { SourceDefinition } from '../source.ts';
import { createApi, ETHEREUM } from './api.ts';
import { classify, SOURCE } from './errors.ts';
import { poolScan } from './pool-scan.ts';
import { createPoolRegistry, poolListing } from './pools.ts';
import { createPositions } from './positions.ts';
import { createProbes } from './probes.ts';
import { LAYOUTS, ROUTES, SCAN_PAGES, SWAP_SIGNS } from './settings.ts';
import { createSwaps } from './swaps.ts';
import { createTokens } from './tokens.ts';

const Chains = z.object({ items: z.array(z.unknown()) });
const ChainItem = z.object({ chain_id: count });

/** The vendor may list chains that it has no pools on, and the adapter asks for none but Ethereum. */
function chainReader(client: HttpClient): (call: Call) => Promise<readonly Chain[]> {
  const read = client.endpoint({
    request: () => ({ path: '/chains' }),
    decode: ({ body }) =>
      decodeRows(SOURCE, ChainItem, decode(SOURCE, Chains, body).items).rows.map(({ chain_id }) => chain_id),
    lifetimeMs: HOUR_MS,
  });
  return async (call) => ((await read(undefined, call)).value.includes(1) ? [ETHEREUM] : []);
}

export const lpIntelligence: SourceDefinition = {
  name: SOURCE,
  label: 'LP Intelligence',
  key: 'required',
  baseUrl: LAYOUTS.current.baseUrl,
  chooseBaseUrl: (settings) => LAYOUTS[settings.get(ROUTES)].baseUrl,
  settings: [ROUTES, SWAP_SIGNS, SCAN_PAGES],
  covers: (chain) => chain === ETHEREUM,

  create({ http, apiKey, settings, clock, simulated }) {
    const client = http({
      headers: { authorization: `Bearer ${apiKey}` },
      // The vendor limits each key but does not say to how many requests.
      budgets: [{ name: 'requests', limit: 120, window: MINUTE_MS }],
      classify,
      // Announced for a later version. The limit's window is not, so only what remains of it is used.
      readUsage({ headers }) {
        const remaining = headerCount(headers['x-ratelimit-remaining']);
        return remaining === undefined ? [] : [{ budget: 'requests', remaining }];
      },
    });
    const layout = LAYOUTS[settings.get(ROUTES)];
    const api = createApi(client, layout, () => ({
      source: SOURCE,
      fetchedAtMs: clock.now(),
      stale: false,
      simulated,
    }));
    const registry = createPoolRegistry(api);
    const capabilities = {
      chains: chainReader(client),
      pools: poolListing(api, registry),
      poolLookups: [poolScan(api, registry, settings.get(SCAN_PAGES))],
      ...createTokens(api, registry),
      ...createSwaps(api, registry, settings.get(SWAP_SIGNS)),
      ...createPositions(api),
    };
    return { ...capabilities, probes: createProbes(capabilities) };
  },
};
