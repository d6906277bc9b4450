import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { parseChain } from '../../domain/chains.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import { DAY_MS } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import { absent, type Probe, type ProbeResult, provedBy, unproved } from '../probe.ts';
import { provedByBars } from '../shared/bar-probe.ts';
import type { CandleSeries } from '../shared/capabilities/candles.ts';
import type { NetworkCapabilities } from '../shared/capabilities/networks.ts';
import type { Capabilities } from '../source.ts';
import { COVERED_MS } from './candles.ts';

const chain = parseChain(138);
const MAX_TOKENS_TRIED = 5;
const NO_POOL = `none of the first ${MAX_TOKENS_TRIED} tokens has a pool`;

type Probed = NetworkCapabilities & Pick<Capabilities, 'chains' | 'tokens' | 'pools' | 'tokenCandles' | 'poolCandles'>;

/** The subjects come from the vendor's own lists, so that each route is asked about something that it has. */
export function createProbes(source: Probed, vendorClock: VendorClock): Probe[] {
  const { tokenMarkets, networkDirectory, bridges } = source;
  const listed = async (call: Call, search?: string): ReturnType<Probed['tokens']['page']> =>
    source.tokens.page({ chain, search }, null, MAX_TOKENS_TRIED, call);

  async function findPool(call: Call): Promise<PoolFacts | undefined> {
    for (const token of (await listed(call)).value.rows.slice(0, MAX_TOKENS_TRIED)) {
      const [pool] = (await source.pools.page({ sideA: { tokens: [token], baskets: [] } }, null, 1, call)).value.rows;
      if (pool) return pool;
    }
    return undefined;
  }

  /** The subject is a bare reference, or its list's row would answer in place of the route. */
  function onPool(name: string, run: (pool: PoolFacts, call: Call) => Promise<ProbeResult>): Probe {
    return {
      name,
      async run(call) {
        const pool = await findPool(call);
        return pool ? run({ ...pool }, call) : unproved(NO_POOL);
      },
    };
  }

  function onToken(name: string, run: (token: OnchainRef, call: Call) => Promise<ProbeResult>): Probe {
    return {
      name,
      async run(call) {
        const token = (await findPool(call))?.token0 ?? (await listed(call)).value.rows[0];
        return token ? run({ chain, address: token.address }, call) : unproved('the list of tokens is empty');
      },
    };
  }

  async function readCandles(series: CandleSeries | null, call: Call): Promise<ProbeResult> {
    const toMs = floorToGrid(GRIDS.HOUR_1, vendorClock.now());
    const window = await series?.fetch('HOUR_1', { fromMs: toMs - COVERED_MS, toMs }, call);
    return provedByBars(window?.value ?? { bars: [] }, 'HOUR_1', 'there was no candle in the last week');
  }

  async function readQuote({ token0, token1 }: PoolFacts, call: Call): Promise<ProbeResult> {
    const quote = token0 && token1 && (await tokenMarkets.quote(token0, token1, 10n ** 6n, call)).value;
    return provedBy(quote?.amountOutRaw, quote?.problem);
  }

  async function search(call: Call): Promise<ProbeResult> {
    const symbol = (await listed(call)).value.rows.find((token) => token.symbol)?.symbol;
    return provedBy(symbol && (await listed(call, symbol)).value.rows, 'no token was found');
  }

  async function readMapping(call: Call): Promise<ProbeResult> {
    const { value } = await bridges.mapping(chain, parseChain(651940), call);
    return value ? provedBy(value.pairs, 'no token is mapped') : absent('this deployment maps no tokens');
  }

  return [
    { name: 'chains', run: async (call) => provedBy(await source.chains(call)) },
    { name: 'networks', run: async (call) => provedBy((await networkDirectory.networks(call)).value) },
    { name: 'tokens', run: async (call) => provedBy((await listed(call)).value.rows) },
    { name: 'token search', run: search },
    { name: 'token list', run: async (call) => provedBy((await tokenMarkets.tokenList(chain, call)).value) },
    onToken('token', async (token, call) => provedBy((await tokenMarkets.marketData(token, call)).value)),
    { name: 'pools', run: async (call) => provedBy(await findPool(call), NO_POOL) },
    onPool('pool', async (pool, call) => provedBy((await tokenMarkets.poolData(pool, call)).value)),
    onToken('candles', (token, call) => readCandles(source.tokenCandles(token), call)),
    onPool('pool candles', (pool, call) => readCandles(source.poolCandles(pool, 'base'), call)),
    onToken('past price', async (token, call) => {
      const { value } = await tokenMarkets.priceAt(token, vendorClock.now() - DAY_MS, call);
      return provedBy(value, 'there is no history for yesterday');
    }),
    onPool('quote', readQuote),
    { name: 'bridge routes', run: async (call) => provedBy((await bridges.routes(call)).value.routes) },
    {
      name: 'bridge status',
      run: async (call) => provedBy((await bridges.report('status', call)).value.pairs, 'it lists no pair'),
    },
    { name: 'token mapping', run: readMapping },
  ];
}
