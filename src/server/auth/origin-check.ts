import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP, type Socket } from 'node:net';
import type { Runtime } from '../../config/runtime.ts';
import { ALLOW_ANONYMOUS, ALLOWED_HOSTS, CORS_ORIGINS, TRUSTED_PROXIES } from '../../config/server-settings.ts';
import { GatewayError, quoted } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { type Address, clientAddress, parseAddress } from './addresses.ts';
import { looksLikeKey } from './keys/api-key.ts';
import type { Keyring } from './keys/keyring.ts';

/** What a request says about who sent it. A socket keeps this, and lets go of the request. */
export interface Visitor {
  readonly address: Address;
  readonly origin: string | undefined;
  /** Whether only a key that names `origin` is good from that page. */
  readonly originNeedsKey: boolean;
  readonly apiKey: string | undefined;
}

/** The checks that keep foreign web pages out. */
export interface OriginCheck {
  requestId(request: IncomingMessage): string;
  /** Throws `FORBIDDEN` for a `Host` or a page that is not allowed. */
  receive(request: IncomingMessage): Visitor;
  /** The API key in an `Authorization` header. */
  bearerKey(authorization: unknown): string | undefined;
}

interface Options {
  readonly publicBind: boolean;
  /** Whether a bearer token that is no API key may be meant for an embedder's plugin. */
  readonly sharesBearer: boolean;
}

const LOOPBACK_ORIGIN =
  /^https?:\/\/(?:(?:[a-z\d-]+\.)*localhost|127(?:\.(?:25[0-5]|2[0-4]\d|1?\d?\d)){3}|\[::1\])(?::\d{1,5})?$/;
const LOGGED_ORIGINS_PER_MINUTE = 20;

export function createOriginCheck(
  { settings, clock, logger }: Runtime,
  keyring: Keyring,
  { publicBind, sharesBearer }: Options,
): OriginCheck {
  const origins = new Set(settings.get(CORS_ORIGINS));
  const hosts = new Set(settings.get(ALLOWED_HOSTS));
  const proxies = settings.get(TRUSTED_PROXIES) ?? [];
  // A page that points its own name at the gateway gains nothing where every caller needs a key.
  const anyHost = hosts.has('*') || (hosts.size === 0 && publicBind && !settings.get(ALLOW_ANONYMOUS));
  const peerOf = memoizeWeakly((socket: Socket) => parseAddress(socket.remoteAddress));
  const welcomesLoopback = !publicBind && !settings.isSet(CORS_ORIGINS);
  const logged = { origins: new Set<string>(), sinceMs: 0 };
  const idPrefix = randomBytes(4).toString('hex');
  let requests = 0;
  /** Nearly every request names the same host. */
  let allowedHost: string | undefined;

  function checkHost(host: string): void {
    if (anyHost || host === allowedHost) return;
    const name = host.replace(/:\d*$/, '');
    if (name !== 'localhost' && !hosts.has(name) && !isIP(name.replace(/^\[(.*)\]$/, '$1'))) {
      throw new GatewayError('FORBIDDEN', `The host ${quoted(name)} is not this gateway's. Add it to ALLOWED_HOSTS.`);
    }
    allowedHost = host;
  }

  function isOpenTo(origin: string, host: string, { loopback }: Address): boolean {
    if (origin === `http://${host}` || origin === `https://${host}` || origins.has(origin) || origins.has('*'))
      return true;
    return welcomesLoopback && loopback && LOOPBACK_ORIGIN.test(origin);
  }

  /** A browser hides the refusal from the page, so only the log can tell its developer why. */
  function refuse(origin: string): GatewayError {
    if (Math.abs(clock.now() - logged.sinceMs) > MINUTE_MS)
      Object.assign(logged, { origins: new Set(), sinceMs: clock.now() });
    if (logged.origins.size < LOGGED_ORIGINS_PER_MINUTE && !logged.origins.has(origin)) {
      logged.origins.add(origin);
      logger.warn({ origin: origin.slice(0, 200) }, 'Refused a web page. To let it in, add its origin to CORS_ORIGINS');
    }
    return foreignPage(origin);
  }

  function bearerKey(authorization: unknown): string | undefined {
    const token = bearerToken(authorization);
    return token !== undefined && sharesBearer && !looksLikeKey(token) ? undefined : token;
  }

  /** An image or script tag sends a GET without `Origin`. The page cannot read the answer, but it would spend quota. */
  function isEmbeddedByForeignPage({ headers }: IncomingMessage, host: string, address: Address): boolean {
    const site = headers['sec-fetch-site'];
    if (site === 'same-origin' || site === 'none' || origins.has('*')) return false;
    if (headers.referer === undefined) return site !== undefined;
    return !URL.canParse(headers.referer) || !isOpenTo(new URL(headers.referer).origin, host, address);
  }

  return {
    bearerKey,
    requestId({ headers }) {
      const given = headers['x-request-id'];
      return typeof given === 'string' && /^[\w.:-]{1,64}$/.test(given) ? given : `${idPrefix}-${++requests}`;
    },
    receive(request) {
      const { headers } = request;
      const { origin } = headers;
      const host = headers.host?.toLowerCase() ?? '';
      checkHost(host);
      const address = clientAddress(peerOf(request.socket), headers['x-forwarded-for']?.toString(), proxies);
      const originNeedsKey = origin !== undefined && !isOpenTo(origin, host, address);
      if (originNeedsKey && !keyring.namesOrigin(origin)) throw refuse(origin);
      if (origin === undefined && isEmbeddedByForeignPage(request, host, address)) {
        throw new GatewayError('FORBIDDEN', 'A foreign page may not embed this address. Call it with fetch.');
      }
      return {
        address,
        origin,
        originNeedsKey,
        apiKey: headers['x-api-key']?.toString() || bearerKey(headers.authorization),
      };
    },
  };
}

export function bearerToken(authorization: unknown): string | undefined {
  return typeof authorization === 'string' ? /^bearer +(.+)$/i.exec(authorization)?.[1] : undefined;
}

export function foreignPage(origin = ''): GatewayError {
  return new GatewayError('FORBIDDEN', `Pages of ${quoted(origin)} may not use this gateway. Add it to CORS_ORIGINS.`);
}
