import type { SandboxVendor } from '../../vendor.ts';

export const binanceSandbox: SandboxVendor = {
  source: 'BINANCE',
  basePath: '',
  create: () => ({ routes: {} }),
};
