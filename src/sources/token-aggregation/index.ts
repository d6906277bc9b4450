import type { Call } from '../../domain/call.ts';
import { parseChain } from '../../domain/chains.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { DAY_MS, MINUTE_MS } from '../../domain/time.ts';
import type { SourceDefinition } from '../source.ts';
import { createApi, isIndexed } from './api.ts';
import { createBridges } from './bridges.ts';
import { tokenCandles } from './candles.ts';
import { createDirectory } from './directory.ts';
import { poolListing, poolLookup } from './pools.ts';
import { tokenListReader } from './token-list.ts';
import { createTokenMarkets, tokenReader } from './token-markets.ts';
import { tokenListing, tokenLookups } from './tokens.ts';

/** WETH on chain 138, which the vendor's own examples use. */
const PROBE_TOKEN = { chain: parseChain(138), address: '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2' };

export const tokenAggregation: SourceDefinition = {
  name: 'TOKEN_AGGREGATION',
  label: 'Token Aggregation',
  key: 'none',
  baseUrl: 'https://explorer.d-bis.org/token-aggregation',
  covers: isIndexed,

  create({ http, clock }) {
    // The vendor limits requests but does not say to how many.
    const client = http({ budgets: [{ name: 'requests', limit: 100, window: MINUTE_MS }] });
    const api = createApi(client);
    const networkDirectory = createDirectory(client, api);
    const tokenList = tokenListReader(api, networkDirectory);
    const readToken = tokenReader(api);
    const tokenMarkets = createTokenMarkets(api, readToken, tokenList, clock);
    const [tokens, pools, bridges] = [tokenListing(api, tokenList, clock), poolListing(api), createBridges(api)];
    const candles = tokenCandles(api, clock);
    const { chain } = PROBE_TOKEN;

    async function probeCandles(call: Call): Promise<unknown> {
      const toMs = floorToGrid(GRIDS.HOUR_1, clock.now());
      return candles(PROBE_TOKEN)?.fetch('HOUR_1', { fromMs: toMs - DAY_MS, toMs }, call);
    }

    return {
      chains: api.chains,
      tokenLookups: tokenLookups(readToken, tokenList, clock),
      poolLookups: [poolLookup(api)],
      tokens,
      pools,
      tokenCandles: candles,
      networkDirectory,
      tokenMarkets,
      bridges,
      probes: [
        { name: 'chains', run: api.chains },
        { name: 'networks', run: networkDirectory.networks },
        { name: 'tokens', run: (call) => tokens.page({ chain }, null, 1, call) },
        { name: 'token list', run: (call) => tokenList(chain, call) },
        { name: 'token', run: (call) => readToken(PROBE_TOKEN, call) },
        { name: 'pools', run: (call) => pools.page({ sideA: { tokens: [PROBE_TOKEN], baskets: [] } }, null, 1, call) },
        { name: 'past price', run: (call) => tokenMarkets.priceAt(PROBE_TOKEN, clock.now() - DAY_MS, call) },
        { name: 'candles', run: probeCandles },
        { name: 'bridge routes', run: bridges.routes },
      ],
    };
  },
};
