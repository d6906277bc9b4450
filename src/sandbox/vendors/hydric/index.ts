import type { SandboxVendor } from '../../vendor.ts';

export const hydricSandbox: SandboxVendor = {
  source: 'HYDRIC',
  basePath: '/v1',
  create: () => ({ routes: {} }),
};
