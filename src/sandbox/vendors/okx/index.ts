import type { SandboxVendor } from '../../vendor.ts';

export const okxSandbox: SandboxVendor = {
  source: 'OKX',
  basePath: '',
  create: () => ({ routes: {} }),
};
