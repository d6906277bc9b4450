import type { SandboxVendor } from '../../vendor.ts';

export const geckoterminalSandbox: SandboxVendor = {
  source: 'GECKOTERMINAL',
  basePath: '/api/v2',
  create: () => ({ routes: {} }),
};
