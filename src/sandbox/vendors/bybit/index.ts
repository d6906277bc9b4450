import type { SandboxVendor } from '../../vendor.ts';
import { createBybitListing } from './market.ts';
import { createRoutes } from './routes.ts';
import { serveSocket } from './socket.ts';

export const bybitSandbox: SandboxVendor = {
  source: 'BYBIT',
  basePath: '',
  create(context) {
    const spot = createBybitListing(context, 'bybit');
    return {
      routes: createRoutes(context, spot, createBybitListing(context, 'bybit-perpetual')),
      sockets: { '/v5/public/spot': (connection) => serveSocket(context, spot, connection) },
    };
  },
};
