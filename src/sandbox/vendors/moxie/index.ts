import type { SandboxVendor } from '../../vendor.ts';

export const moxieSandbox: SandboxVendor = {
  source: 'MOXIE',
  basePath: '',
  create: () => ({ routes: {} }),
};
