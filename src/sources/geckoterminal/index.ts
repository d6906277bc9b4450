import type { Call } from '../../domain/call.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { DAY_MS, MINUTE_MS } from '../../domain/time.ts';
import { finds, KNOWN_POOL, KNOWN_TOKEN } from '../shared/coingecko/probe-subjects.ts';
import { hasNetwork, NETWORK_CHAINS } from '../shared/coingecko/values.ts';
import type { Adapter, SourceDefinition, SourceEnvironment } from '../source.ts';
import { poolCandles } from './candles.ts';
import { classify, SOURCE } from './errors.ts';
import { poolList, tokenSearch } from './lists.ts';
import { poolLookup, priceChangeLookup, tokenLookup } from './lookups.ts';
import { accessFor, KEYLESS, PLAN_SETTING } from './plans.ts';
import { tokenProfile, topHolders } from './research.ts';
import { poolSwaps } from './trades.ts';

function create(environment: SourceEnvironment): Adapter {
  const { settings, apiKey, clock } = environment;
  const access = accessFor(settings, apiKey);
  const http = environment.http({
    headers: access.keyHeader && apiKey ? { [access.keyHeader]: apiKey } : {},
    budgets: [{ name: 'requests', limit: access.requestsPerMinute, window: MINUTE_MS }],
    classify,
  });

  const poolsByAddress = poolLookup(http, access);
  const tokensByAddress = tokenLookup(http, access);
  const priceChanges = priceChangeLookup(http, access);
  const pools = poolList(http, access);
  const tokens = tokenSearch(pools);
  const swaps = poolSwaps(http, access);
  const candles = poolCandles(http, access, clock, poolsByAddress);
  const profile = tokenProfile(http);
  const holders = access.paid ? topHolders(http) : undefined;

  async function probeCandles(call: Call): Promise<unknown> {
    const toMs = floorToGrid(GRIDS.DAY_1, clock.now());
    return candles(KNOWN_POOL, 'base')?.fetch('DAY_1', { fromMs: toMs - DAY_MS, toMs }, call);
  }

  return {
    chains: async () => NETWORK_CHAINS,
    poolLookups: [poolsByAddress],
    tokenLookups: [tokensByAddress, priceChanges],
    pools,
    tokens,
    poolSwaps: swaps,
    poolCandles: candles,
    tokenProfile: profile,
    ...(holders && { topHolders: holders }),
    plan: async () => ({ name: access.name, historyDays: access.historyMs && access.historyMs / DAY_MS }),
    probes: [
      finds('pool', (call) => poolsByAddress.load([KNOWN_POOL], call)),
      finds('token', (call) => tokensByAddress.load([KNOWN_TOKEN], call)),
      finds('price change', (call) => priceChanges.load([KNOWN_TOKEN], call)),
      { name: 'pool list', run: (call) => pools.page({ chain: KNOWN_POOL.chain }, null, 1, call) },
      { name: 'search', run: (call) => tokens.page({ search: 'USDC' }, null, 1, call) },
      { name: 'swaps', run: (call) => swaps.page(KNOWN_POOL, null, 1, call) },
      { name: 'candles', run: probeCandles },
      finds('token profile', (call) => profile.load(KNOWN_TOKEN, call)),
      ...(holders ? [finds('top holders', (call) => holders.load(KNOWN_TOKEN, call))] : []),
    ],
  };
}

export const geckoterminal: SourceDefinition = {
  name: SOURCE,
  label: 'GeckoTerminal',
  key: 'optional',
  baseUrl: KEYLESS.baseUrl,
  chooseBaseUrl: (settings, apiKey) => accessFor(settings, apiKey).baseUrl,
  settings: [PLAN_SETTING],
  covers: (chain) => hasNetwork({ chain }),
  create,
};
