import { setting } from '../../config/setting.ts';
import { integer } from '../../config/value-types.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { provedBy } from '../probe.ts';
import { finds, KNOWN_POOL, KNOWN_TOKEN, lists } from '../shared/coingecko/probe-subjects.ts';
import type { SourceDefinition } from '../source.ts';
import { createApi } from './api.ts';
import { createCatalog } from './catalog.ts';
import { HYDRIC_CHAINS, isCovered } from './chains.ts';
import { BUDGET, classify, readUsage, SOURCE } from './errors.ts';
import { poolLookup, priceLookup, tokenLookup } from './lookups.ts';
import { poolSearch } from './pool-search.ts';
import { tokenSearch } from './token-search.ts';

const HYDRIC_MAX_PAGE_SIZE = setting({
  name: 'HYDRIC_MAX_PAGE_SIZE',
  description: "The most rows to ask hydric for at once. Set `10` for the trial key in the vendor's documentation.",
  type: integer(1, 500),
  default: '500',
});

const { chain } = KNOWN_POOL;

export const hydric: SourceDefinition = {
  name: SOURCE,
  label: 'hydric',
  key: 'required',
  baseUrl: 'https://api.hydric.org/v1',
  settings: [HYDRIC_MAX_PAGE_SIZE],
  covers: isCovered,

  create({ http, apiKey, settings }) {
    const client = http({
      headers: { authorization: `Bearer ${apiKey}` },
      budgets: [{ name: BUDGET, limit: 900, window: MINUTE_MS }],
      classify,
      readUsage,
    });
    const api = createApi(client, settings.get(HYDRIC_MAX_PAGE_SIZE));
    const [pool, token, price] = [poolLookup(api), tokenLookup(api), priceLookup(api)];
    const catalog = createCatalog(api);
    const [pools, tokens] = [poolSearch(api, catalog.protocols), tokenSearch(api)];

    return {
      chains: async () => HYDRIC_CHAINS,
      poolLookups: [pool],
      tokenLookups: [price, token],
      pools,
      tokens,
      ...catalog,
      probes: [
        finds('pool', (call) => pool.load([KNOWN_POOL], call)),
        lists('pool search', (call) => pools.page({ sideA: { tokens: [KNOWN_TOKEN], baskets: [] } }, null, 1, call)),
        finds('token', (call) => token.load([KNOWN_TOKEN], call)),
        lists('token search', (call) => tokens.page({ chain, search: 'USD Coin' }, null, 1, call)),
        { name: 'price', run: async (call) => provedBy((await price.load([KNOWN_TOKEN], call)).value[0]?.priceUsd) },
        lists('assets', (call) => catalog.assets.page({}, null, 1, call)),
        {
          name: 'basket',
          run: async (call) => provedBy((await catalog.baskets.find('usd-stablecoins', undefined, call)).value),
        },
        { name: 'baskets', run: async (call) => provedBy((await catalog.baskets.list([chain], call)).value) },
        { name: 'protocols', run: async (call) => provedBy((await catalog.protocols(call)).value) },
      ],
    };
  },
};
