import type { Call } from '../../domain/call.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { absent, type ProbeResult, proved, provedBy } from '../probe.ts';
import { provedByBars } from '../shared/bar-probe.ts';
import { pingOf } from '../shared/ping.ts';
import type { SourceDefinition } from '../source.ts';
import { seriesOf, windowReader } from './candles.ts';
import { type Discovered, questionsReader, upstreamsReader } from './discovery.ts';
import { classify } from './errors.ts';
import { PRICE_LIFETIME_MS, priceReader } from './last-price.ts';
import { createMarketList } from './markets.ts';
import { planReader, STARTING_BUDGETS } from './plan.ts';
import { instrumentOf } from './upstreams.ts';
import { readUsage } from './usage.ts';

const OUT_OF_SCOPE = absent("the key's scopes leave this route out, and candles do not need it");
/** Their rows have different fields. Polymarket's are the only ones that are known from a recording. */
const PROBED_UPSTREAMS = ['binance', 'hyperliquid', 'chainlink', 'kalshi'];

function verdictOn({ rows, isOutOfScope }: Discovered<unknown>): ProbeResult {
  return isOutOfScope ? OUT_OF_SCOPE : provedBy(rows);
}

export const kwery: SourceDefinition = {
  name: 'KWERY',
  label: 'Kwery',
  key: 'required',
  baseUrl: 'https://kwery-api.com',

  create({ http, apiKey = '', clock, vendorClocks }) {
    const vendorClock = vendorClocks.of('KWERY');
    const client = http({
      headers: { 'x-api-key': apiKey },
      budgets: STARTING_BUDGETS,
      classify,
      readUsage: (reply) => readUsage(reply, vendorClock),
    });
    const ping = pingOf(client, '/v1/health');
    const readPlan = planReader(client);
    const [readUpstreams, readQuestions] = [upstreamsReader(client), questionsReader(client)];
    const readWindow = windowReader(client, vendorClock, readPlan);
    const readPrice = priceReader(windowReader(client, vendorClock, readPlan, PRICE_LIFETIME_MS), clock, vendorClock);

    async function probeCandles(upstream: string, call: Call): Promise<ProbeResult> {
      const toMs = floorToGrid(GRIDS.MINUTE_15, vendorClock.now());
      const range = { fromMs: floorToGrid(GRIDS.MINUTE_15, toMs, -12), toMs };
      const { value } = await readWindow(
        { instrument: { upstream, symbol: 'BTC' }, interval: 'MINUTE_15', range },
        call,
      );
      return provedByBars(value, 'MINUTE_15', 'there was no BTC candle in the last three hours');
    }

    return {
      marketList: {
        ...createMarketList({ readUpstreams, readQuestions, readPlan }, clock),
        series: ({ id, intervals = [] }) => ({ ...seriesOf(readWindow, instrumentOf(id), intervals), ping }),
        lastPrice: ({ id, intervals = [] }, call) => readPrice(instrumentOf(id), intervals, call),
      },
      async plan(call) {
        const { value } = await readPlan(call);
        // Every request changes what is left.
        call.freshUntil?.(0);
        const credits = (await client.budgets()).find(({ name }) => name === 'credits');
        return (
          value && { ...value, creditsRemaining: value.creditsLimit === undefined ? undefined : credits?.remaining }
        );
      },
      probes: [
        { name: 'plan', run: async (call) => ((await readPlan(call)).value ? proved() : OUT_OF_SCOPE) },
        { name: 'markets', run: async (call) => verdictOn((await readUpstreams(undefined, call)).value) },
        { name: 'Polymarket questions', run: async (call) => verdictOn((await readQuestions('BTC', call)).value) },
        ...PROBED_UPSTREAMS.map((upstream) => ({
          name: `candles (${upstream})`,
          run: (call: Call) => probeCandles(upstream, call),
        })),
      ],
    };
  },
};
