import type { SandboxVendor } from '../../vendor.ts';
import { checkKey, checkPoolSize } from './access.ts';
import { poolRoutes } from './pools.ts';
import { tokenRoutes } from './tokens.ts';
import { tradingRoutes } from './trading.ts';

export const geckoterminalSandbox: SandboxVendor = {
  source: 'GECKOTERMINAL',
  basePath: '/api/v2',
  settings: { GECKOTERMINAL_REQUESTS_PER_MINUTE: '60000' },
  create: (context) => ({
    guard: (request) => checkKey(request, context) ?? checkPoolSize(request, context),
    routes: { ...poolRoutes(context), ...tokenRoutes(context), ...tradingRoutes(context) },
  }),
};
