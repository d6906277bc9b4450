import { formatTime, MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, SandboxVendor, VendorContext } from '../../vendor.ts';
import { basketRoutes } from './baskets.ts';
import { poolRoutes } from './pools.ts';
import { envelope, Refusal, type Routes } from './protocol.ts';
import { tokenRoutes } from './tokens.ts';

const REQUESTS_PER_MINUTE = 60_000;

function checkKey({ headers: { authorization } }: SandboxRequest, apiKey: string): void {
  if (authorization === undefined) throw new Refusal(401, 'API_KEY_MISSING', 'No key', { example: 'Bearer <key>' });
  const [, key] = /^Bearer (\S+)$/.exec(authorization) ?? [];
  if (key === undefined)
    throw new Refusal(401, 'API_KEY_INVALID', 'Malformed header', { reason: 'Not a bearer token' });
  if (key === apiKey) return;
  throw new Refusal(401, 'API_KEY_NOT_FOUND', 'No such key', { receivedKey: `${key.slice(0, 4)}...${key.slice(-3)}` });
}

/** Each route counts its own requests, those with a bad key among them. */
function serve(
  { clock, apiKey, readings }: VendorContext,
  route: Routes[string],
): (request: SandboxRequest) => SandboxReply {
  let window = { endsAtMs: 0, used: 0 };
  return (request) => {
    if (clock.now() >= window.endsAtMs) window = { endsAtMs: clock.now() + MINUTE_MS, used: 0 };
    const limit = Number(readings.requestsPerRoute ?? REQUESTS_PER_MINUTE);
    const exceeded = ++window.used > limit;
    const secondsLeft = Math.ceil((window.endsAtMs - clock.now()) / SECOND_MS);

    let outcome: object;
    try {
      if (exceeded)
        throw new Refusal(429, 'RATE_LIMIT_EXCEEDED', 'Too many requests', { retryAfterSeconds: secondsLeft });
      checkKey(request, apiKey);
      outcome = route(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      outcome = error;
    }

    const reply = envelope(request, formatTime(clock.now()), outcome);
    const usage = {
      'x-ratelimit-limit': String(limit),
      'x-ratelimit-remaining': String(Math.max(limit - window.used, 0)),
      'x-ratelimit-reset': String(exceeded ? Math.ceil(window.endsAtMs / SECOND_MS) : secondsLeft),
      ...(exceeded && { 'retry-after': String(secondsLeft) }),
    };
    return { ...reply, headers: { ...reply.headers, ...usage } };
  };
}

/**
 * Readings: `requestsPerRoute` is the limit for a minute; with `trackedTvl: 'differs'`, pools are filtered and ranked by
 * a TVL other than the one shown.
 */
export const hydricSandbox: SandboxVendor = {
  source: 'HYDRIC',
  basePath: '/v1',
  settings: { HYDRIC_REQUESTS_PER_MINUTE: String(REQUESTS_PER_MINUTE) },
  create(context) {
    // Baskets come first, since the token routes would read `baskets` as a chain or an address.
    const routes = { ...basketRoutes(context.world), ...tokenRoutes(context.world), ...poolRoutes(context) };
    return {
      routes: Object.fromEntries(Object.entries(routes).map(([line, route]) => [line, serve(context, route)])),
      notFound: (request) =>
        envelope(request, formatTime(context.clock.now()), new Refusal(404, 'ROUTE_NOT_FOUND', 'No such route')),
    };
  },
};
