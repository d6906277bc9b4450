import type { SandboxVendor } from '../../vendor.ts';
import { configRoutes } from './config-routes.ts';
import { marketRoutes } from './market-routes.ts';

/**
 * Readings, each after `token-aggregation.`: `pool-tokens` (`objects`), `numbers` (`strings`), `order`
 * (`newest-first`), `bounds` (`exclusive`), `history-days` (7 by default), `no-pool-status`, `mapping` (`absent`),
 * `reserves` (`object`) and `max-limit` (a cap on the rows of a page).
 */
export const tokenAggregationSandbox: SandboxVendor = {
  source: 'TOKEN_AGGREGATION',
  basePath: '/token-aggregation',
  settings: { TOKEN_AGGREGATION_REQUESTS_PER_MINUTE: '60000' },
  create: (context) => ({ routes: { ...configRoutes(context), ...marketRoutes(context) } }),
};
