import type { SandboxVendor } from '../../vendor.ts';

export const kucoinSandbox: SandboxVendor = {
  source: 'KUCOIN',
  basePath: '',
  create: () => ({ routes: {} }),
};
