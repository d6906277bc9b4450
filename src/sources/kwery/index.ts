import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { badResponse } from '../shared/wire.ts';
import type { SourceDefinition } from '../source.ts';
import { seriesFactory } from './candles.ts';
import { classify, readUsage } from './errors.ts';
import { createMarketList } from './markets.ts';
import { planReader, STARTING_BUDGETS } from './plan.ts';

export const kwery: SourceDefinition = {
  name: 'KWERY',
  label: 'Kwery',
  key: 'required',
  baseUrl: 'https://kwery-api.com',

  create({ http, apiKey = '', clock }) {
    const client = http({ headers: { 'x-api-key': apiKey }, budgets: STARTING_BUDGETS, classify, readUsage });
    const readPlan = planReader(client);
    const createSeries = seriesFactory(client, clock, readPlan);
    const markets = createMarketList(client, clock, createSeries);

    return {
      markets,
      async plan(call) {
        const { value } = await readPlan(call);
        const credits = (await client.budgets()).find(({ name }) => name === 'credits');
        return { ...value, creditsRemaining: value.creditsLimit === undefined ? undefined : credits?.remaining };
      },
      probes: [
        { name: 'plan', run: readPlan },
        {
          name: 'markets',
          async run(call) {
            const problem = (await markets.list(call)).warnings?.find(({ code }) => code !== 'TRUNCATED');
            if (problem) throw new Error(problem.message);
          },
        },
        {
          name: 'candles',
          async run(call) {
            const range = {
              fromMs: floorToGrid(GRIDS.HOUR_1, clock.now(), -3),
              toMs: floorToGrid(GRIDS.HOUR_1, clock.now()),
            };
            const series = createSeries({ upstream: 'binance', symbol: 'BTC' }, ['HOUR_1']);
            const { value } = await series.fetch('HOUR_1', range, call);
            if (value.bars.length === 0) throw badResponse('KWERY', 'data: no BTC candle in the last three hours');
          },
        },
      ],
    };
  },
};
