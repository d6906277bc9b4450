import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { type Probe, provedBy } from '../probe.ts';
import { provedByBars } from '../shared/bar-probe.ts';
import { pingOf } from '../shared/ping.ts';
import { readRateHeaders } from '../shared/rate-headers.ts';
import type { SourceDefinition } from '../source.ts';
import { seriesFactory } from './candles.ts';
import { classify } from './errors.ts';
import { createMarketList } from './markets.ts';
import { rateReader } from './rates.ts';
import { MOXIE_PAIRS, MOXIE_TIER, TIERS, type Tier } from './settings.ts';

export const moxie: SourceDefinition = {
  name: 'MOXIE',
  label: 'MoxieMetrx',
  key: 'required',
  baseUrl: 'https://api.moxiemetrx.com',
  settings: [MOXIE_TIER, MOXIE_PAIRS],

  create(environment) {
    const { http, apiKey = '', clock, settings } = environment;
    const vendorClock = environment.vendorClocks.of('MOXIE');
    const tier: Tier = TIERS[settings.get(MOXIE_TIER)];
    const pairs = [...new Map(settings.get(MOXIE_PAIRS).map((pair) => [pair.id, pair])).values()];
    const client = http({
      headers: { 'x-api-key': apiKey },
      budgets: [
        { name: 'requests', limit: tier.perMinute, window: MINUTE_MS },
        ...(tier.perMonth ? [{ name: 'monthly-requests', limit: tier.perMonth, window: 'month' as const }] : []),
      ],
      classify,
      readUsage(reply) {
        const stated = readRateHeaders(reply, vendorClock);
        return stated ? [{ ...stated, budget: 'requests' }] : [];
      },
    });
    const ids = pairs.map(({ id }) => id);
    const createSeries = seriesFactory(client, vendorClock, tier);
    const ping = pingOf(client, '/v1/health');
    const readRate = rateReader(client, clock, tier, ids);

    const probes = ids.slice(0, 1).flatMap((id): Probe[] => [
      {
        name: 'live rates',
        run: async (call) => provedBy((await readRate(id, call)).value, `${id} has no fresh rate`),
      },
      {
        name: 'candles',
        async run(call) {
          const toMs = floorToGrid(GRIDS.DAY_1, vendorClock.now());
          const range = { fromMs: floorToGrid(GRIDS.DAY_1, toMs, -2), toMs };
          const { value } = await createSeries(id).fetch('DAY_1', range, call);
          return provedByBars(value, 'DAY_1', `${id} has no candle in the last two days`);
        },
      },
    ]);

    return {
      marketList: {
        ...createMarketList(environment, tier, pairs, readRate),
        series: ({ id }) => ({ ...createSeries(id), ping }),
        lastPrice: ({ id }, call) => readRate(id, call),
      },
      plan: async () => ({ name: settings.get(MOXIE_TIER), maxRowsPerRequest: tier.maxRows }),
      probes,
    };
  },
};
