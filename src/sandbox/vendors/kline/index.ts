import type { SandboxVendor } from '../../vendor.ts';
import { adminRoutes } from './admin.ts';
import { NOT_FOUND, refusal } from './envelope.ts';
import { createHub } from './hub.ts';
import { marketRoutes } from './market.ts';
import { ohlcv } from './ohlcv.ts';
import { createRegistry, SOLANA_CHAIN_ID } from './registry.ts';

/**
 * Readings, each of which replaces the default in brackets:
 * - `prefix: 'short'` mounts it at `/api/v1` (`/kline/api/v1`), and `admin: 'hidden'` takes the operator routes away.
 * - `order: 'descending'` (ascending), `limitKeeps: 'newest'` (oldest), `bounds: 'open'` (closed).
 * - `untracked: 'error'` answers 60001 for an unregistered pool (an empty list).
 * - `pushes: 'bare'` leaves out the chain and lowers the address's case.
 * - `poolList: 'array'` or `'nested'` (`items` beside the paging fields).
 * - `payload: 'resource'` unwraps CoinGecko's document, and `unlisted: 'internal-error'` answers 99001 (10003).
 * - `coins: 'unlisted'` makes the coin route know no token, as with a new one.
 */
export const klineSandbox: SandboxVendor = {
  source: 'KLINE',
  basePath: '/kline/api/v1',
  settings: { KLINE_REQUESTS_PER_MINUTE: '60000', KLINE_CHAIN_IDS: `solana:${SOLANA_CHAIN_ID}` },
  create(context) {
    const { readings } = context;
    const registry = createRegistry(context);
    const hub = createHub(context, registry);
    return {
      basePath: readings.prefix === 'short' ? '/api/v1' : undefined,
      guard({ headers, path }) {
        if (headers['x-api-key'] !== context.apiKey) return refusal(401, 20001, 'Unauthorized', 'UnauthorizedError');
        return readings.admin === 'hidden' && /^\/(?:admin|health)/.test(path) ? NOT_FOUND : undefined;
      },
      routes: {
        'GET /kline/ohlcv': (request) => ohlcv(context, registry, request),
        'GET /kline/ws': () => refusal(426, 4000, 'WebSocket upgrade required', 'BadRequestError'),
        ...marketRoutes(context),
        ...adminRoutes(context, registry, hub),
      },
      notFound: () => NOT_FOUND,
      sockets: { '/kline/ws': hub.accept },
    };
  },
};
