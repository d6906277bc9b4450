import type { SandboxVendor } from '../../vendor.ts';

export const klineSandbox: SandboxVendor = {
  source: 'KLINE',
  basePath: '/kline/api/v1',
  create: () => ({ routes: {} }),
};
