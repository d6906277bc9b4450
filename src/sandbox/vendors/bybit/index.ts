import type { SandboxVendor } from '../../vendor.ts';

export const bybitSandbox: SandboxVendor = {
  source: 'BYBIT',
  basePath: '',
  create: () => ({ routes: {} }),
};
