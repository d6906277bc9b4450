import type { SandboxVendor } from '../../vendor.ts';
import { accessGuard } from '../shared/exchange/habits.ts';
import { createListing } from '../shared/exchange/listing.ts';
import { createRoutes, REFUSALS } from './routes.ts';
import { serveSocket } from './socket.ts';

export const kucoinSandbox: SandboxVendor = {
  source: 'KUCOIN',
  basePath: '',
  create(context) {
    const listing = createListing(context, 'kucoin', ({ base, quote }) => `${base}-${quote}`);
    // Each token opens one connection, so a client that keeps its first is refused when it reconnects.
    const tokens = new Set<string>();
    let issued = 0;

    function issueToken(): string {
      const token = `${context.world.hex(24, 'kucoin-token', ++issued)}+/=.${issued}==`;
      tokens.add(token);
      return token;
    }

    return {
      guard: accessGuard(context, REFUSALS),
      routes: createRoutes(context, listing, issueToken),
      sockets: { '/': (connection) => serveSocket(context, listing, connection, (token) => tokens.delete(token)) },
    };
  },
};
