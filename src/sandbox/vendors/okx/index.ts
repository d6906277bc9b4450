import type { SandboxVendor } from '../../vendor.ts';
import { accessGuard } from '../shared/exchange/habits.ts';
import { createListing } from '../shared/exchange/listing.ts';
import { createRoutes, REFUSALS } from './routes.ts';
import { serveSocket } from './socket.ts';

export const okxSandbox: SandboxVendor = {
  source: 'OKX',
  basePath: '',
  create(context) {
    const listing = createListing(context, 'okx', ({ base, quote }) => `${base}-${quote}`);
    return {
      guard: accessGuard(context, REFUSALS),
      routes: createRoutes(context, listing),
      sockets: {
        '/ws/v5/business': (connection) => serveSocket(context, listing, connection, 'business'),
        '/ws/v5/public': (connection) => serveSocket(context, listing, connection, 'public'),
      },
    };
  },
};
