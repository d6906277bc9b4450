import type { SandboxVendor } from '../../vendor.ts';
import { createRoutes, NOT_FOUND } from './routes.ts';

/**
 * Readings, with the default first:
 * - `lpRoutes`: the current host's, or `older`.
 * - `swapShape`: flat with tokens inside the amounts, `nested`, `bare` (amounts only), `columns`, or `unknown`.
 * - `swapSigns`: v4's, `v3`, or `unsigned`.
 * - `swapPrice`: the root price and tick are given, or `absent`.
 * - `unknownPool`: its swaps are an empty list, or `404`.
 * - `nativeToken`: missing from the token list, or `listed`.
 * - `positionFees`: as each host is documented; else positions have an id and fees are `flat`, `wrapped` or `unmounted`.
 * - `indexerLagBlocks`: 0, or any number.
 */
export const lpIntelligenceSandbox: SandboxVendor = {
  source: 'LP_INTELLIGENCE',
  basePath: '/api/v1',
  settings: { LP_INTELLIGENCE_REQUESTS_PER_MINUTE: '60000' },
  create: (context) => ({
    routes: createRoutes(context),
    notFound: () => NOT_FOUND,
    guard({ headers, query }) {
      if (headers.authorization !== `Bearer ${context.apiKey}`) {
        return { status: 401, body: { error: 'invalid_api_key', message: 'This key is not valid.' } };
      }
      if ((query.get('chain_id') ?? '1') === '1') return undefined;
      return { status: 403, body: { error: 'access_denied', message: 'This chain is not enabled for the key.' } };
    },
  }),
};
