import type { SandboxVendor } from '../../vendor.ts';

export const tokenAggregationSandbox: SandboxVendor = {
  source: 'TOKEN_AGGREGATION',
  basePath: '/token-aggregation',
  create: () => ({ routes: {} }),
};
