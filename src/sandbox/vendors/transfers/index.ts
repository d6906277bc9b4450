import type { SandboxVendor } from '../../vendor.ts';

export const transfersSandbox: SandboxVendor = {
  source: 'TRANSFERS',
  basePath: '/tx/api/v1',
  create: () => ({ routes: {} }),
};
