import type { SandboxVendor } from '../../vendor.ts';
import { accessGuard } from '../shared/exchange/habits.ts';
import { createBybitListing } from './market.ts';
import { createRoutes, REFUSALS } from './routes.ts';
import { serveSocket } from './socket.ts';

export const bybitSandbox: SandboxVendor = {
  source: 'BYBIT',
  basePath: '',
  create(context) {
    const spot = createBybitListing(context, 'bybit');
    return {
      guard: accessGuard(context, REFUSALS),
      routes: createRoutes(context, spot, createBybitListing(context, 'bybit-perpetual')),
      sockets: { '/v5/public/spot': (connection) => serveSocket(context, spot, connection) },
    };
  },
};
