import { parseChain } from '../../../src/domain/chains.ts';
import { V4_POOL } from '../../onchain/scene.ts';
import { candlesOfSwaps } from '../../onchain/swap-truth.ts';
import { describeConformance } from './suite/index.ts';

describeConformance({
  title: "Candles built from a pool's swaps",
  source: 'LP_INTELLIGENCE',
  market: `swaps:ethereum:${V4_POOL}`,
  truth: (world, grid, range) => candlesOfSwaps(world, world.findPool(parseChain(1), V4_POOL), grid, range),
  interval: 'MINUTE_1',
  rolledUp: 'MINUTE_15',
  longPeriods: 400,
  socket: false,
  replies: {
    path: '/swaps',
    editRows(body, edit) {
      const items = edit(body.items);
      return { ...body, items, next_cursor: items.length > 0 ? body.next_cursor : null };
    },
    timeMsOf: (row) => Date.parse(row.block_timestamp),
  },
  errors: [
    {
      title: 'a revoked key',
      reply: { status: 401, body: { error: 'invalid_api_key', message: 'Revoked.' } },
      code: 'UPSTREAM_DENIED',
    },
  ],
});
