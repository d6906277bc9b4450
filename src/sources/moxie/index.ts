import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { ListedMarket } from '../shared/capabilities/candles.ts';
import { badResponse } from '../shared/wire.ts';
import type { Probe, SourceDefinition } from '../source.ts';
import { seriesFactory } from './candles.ts';
import { classify, readUsage } from './errors.ts';
import { rateReader } from './rates.ts';
import { MOXIE_PAIRS, MOXIE_TIER, TIERS, type Tier } from './settings.ts';

export const moxie: SourceDefinition = {
  name: 'MOXIE',
  label: 'MoxieMetrx',
  key: 'required',
  baseUrl: 'https://api.moxiemetrx.com',
  settings: [MOXIE_TIER, MOXIE_PAIRS],

  create({ http, apiKey = '', clock, settings, simulated }) {
    const tier: Tier = TIERS[settings.get(MOXIE_TIER)];
    const pairs = [...new Map(settings.get(MOXIE_PAIRS).map((pair) => [pair.id, pair])).values()];
    const client = http({
      headers: { 'x-api-key': apiKey },
      budgets: [
        { name: 'requests', limit: tier.perMinute, window: MINUTE_MS },
        ...(tier.perMonth ? [{ name: 'monthly-requests', limit: tier.perMonth, window: 'month' as const }] : []),
      ],
      classify,
      readUsage: (reply) => readUsage(reply, clock),
    });
    const createSeries = seriesFactory(client, clock, tier);
    const readRate = rateReader(client, clock, tier, pairs);

    const markets = pairs.map(
      (pair): ListedMarket => ({
        name: `${pair.base}/${pair.quote}`,
        aliases: [pair.id],
        base: pair.base,
        quote: pair.quote,
        priceStep: null,
        active: true,
        series: () => createSeries(pair),
        lastPrice: (call) => readRate(pair, call),
      }),
    );

    const probes = pairs.slice(0, 1).flatMap((pair): Probe[] => [
      {
        name: 'live rates',
        async run(call) {
          if ((await readRate(pair, call)) === null) throw badResponse('MOXIE', `${pair.id}: no fresh rate`);
        },
      },
      {
        name: 'candles',
        async run(call) {
          const toMs = floorToGrid(GRIDS.DAY_1, clock.now());
          const { value } = await createSeries(pair).fetch(
            'DAY_1',
            { fromMs: floorToGrid(GRIDS.DAY_1, toMs, -2), toMs },
            call,
          );
          if (value.bars.length === 0) throw badResponse('MOXIE', `${pair.id}: no candle in the last two days`);
        },
      },
    ]);

    return {
      markets: {
        list: async () => ({
          value: markets,
          provenance: { source: 'MOXIE', fetchedAtMs: clock.now(), stale: false, simulated },
        }),
      },
      plan: async () => ({ name: settings.get(MOXIE_TIER), maxRowsPerRequest: tier.maxRows }),
      probes,
    };
  },
};
