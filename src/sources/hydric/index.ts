import { setting } from '../../config/setting.ts';
import { integer } from '../../config/value-types.ts';
import { parseChain } from '../../domain/chains.ts';
import { MINUTE_MS } from '../../domain/time.ts';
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

const chain = parseChain('ethereum');
const USDC = { chain, address: '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48' };
const USDC_WETH_POOL = { chain, address: '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640' };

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
        { name: 'pool', run: (call) => pool.load([USDC_WETH_POOL], call) },
        { name: 'pool search', run: (call) => pools.page({ sideA: { tokens: [USDC], baskets: [] } }, null, 1, call) },
        { name: 'token', run: (call) => token.load([USDC], call) },
        { name: 'token search', run: (call) => tokens.page({ chain, search: 'USD Coin' }, null, 1, call) },
        { name: 'price', run: (call) => price.load([USDC], call) },
        { name: 'assets', run: (call) => catalog.assets.page({}, null, 1, call) },
        { name: 'baskets', run: (call) => catalog.baskets.find('usd-stablecoins', [chain], call) },
        { name: 'protocols', run: catalog.protocols },
      ],
    };
  },
};
