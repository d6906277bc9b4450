import type { SandboxVendor } from '../../vendor.ts';

export const kwerySandbox: SandboxVendor = {
  source: 'KWERY',
  basePath: '',
  create: () => ({ routes: {} }),
};
