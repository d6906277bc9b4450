import type { SandboxVendor } from '../../vendor.ts';

export const lpIntelligenceSandbox: SandboxVendor = {
  source: 'LP_INTELLIGENCE',
  basePath: '/api/v1',
  create: () => ({ routes: {} }),
};
