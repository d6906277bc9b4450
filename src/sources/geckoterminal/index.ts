import { DAY_MS, MINUTE_MS } from '../../domain/time.ts';
import { hasNetwork, NETWORK_CHAINS } from '../shared/coingecko/values.ts';
import type { Adapter, SourceDefinition, SourceEnvironment } from '../source.ts';
import { poolCandles } from './candles.ts';
import { classify, SOURCE } from './errors.ts';
import { poolList } from './lists.ts';
import { poolLookup, priceChangeLookup, tokenLookup } from './lookups.ts';
import { accessFor, KEYLESS, PLAN_SETTING } from './plans.ts';
import { probesOf } from './probes.ts';
import { tokenProfile, topHolders } from './research.ts';
import { tokenSearch } from './token-search.ts';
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
    probes: probesOf(
      { poolsByAddress, tokensByAddress, priceChanges, pools, tokens, swaps, candles, profile, holders },
      clock,
    ),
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
