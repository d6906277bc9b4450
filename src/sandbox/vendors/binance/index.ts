import type { SandboxVendor } from '../../vendor.ts';
import { accessGuard } from '../shared/exchange/habits.ts';
import { createListing } from '../shared/exchange/listing.ts';
import { createRoutes, REFUSALS } from './routes.ts';
import { serveSocket } from './socket.ts';

export const binanceSandbox: SandboxVendor = {
  source: 'BINANCE',
  basePath: '',
  create(context) {
    const listing = createListing(context, 'binance', ({ base, quote }) => `${base}${quote}`);
    return {
      guard: accessGuard(context, REFUSALS),
      routes: createRoutes(context, listing),
      sockets: {
        '/ws': (connection) => serveSocket(context, listing, connection, { wrapped: false }),
        '/stream': (connection) => serveSocket(context, listing, connection, { wrapped: true }),
      },
    };
  },
};
