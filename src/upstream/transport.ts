import { Agent, type Dispatcher } from 'undici';
import type { Runtime } from '../config/runtime.ts';
import { UPSTREAM_TIMEOUT_MS } from '../config/upstream-settings.ts';
import type { Stop } from '../domain/clock.ts';
import type { HttpProfile, Reply, UpstreamRequest } from './http.ts';
import { basicAuthorization, proxyFor } from './proxy.ts';
import { requestAgent } from './proxy-agents.ts';
import { ACCEPT_ENCODING, type Body, readBody } from './reply-body.ts';

export interface WireRequest {
  readonly method: NonNullable<UpstreamRequest['method']>;
  readonly url: URL;
  readonly body: string | undefined;
  readonly timeoutMs: number;
  /** The part of `timeoutMs` within which the reply must begin. */
  readonly headersTimeoutMs: number;
  readonly maxReplyBytes: number;
}

export type WireResult =
  | { readonly kind: 'reply'; readonly status: number; readonly headers: Reply['headers']; readonly body: Body }
  | { readonly kind: 'timeout'; readonly afterMs: number }
  | { readonly kind: 'broken'; readonly error: unknown };

/** A pool of connections to one vendor. */
export interface Transport {
  readonly proxied: boolean;
  /** Rejects only when the signal aborts. */
  send(request: WireRequest, signal: AbortSignal): Promise<WireResult>;
  close(): Promise<void>;
}

const MAX_REDIRECTS = 3;

export function createTransport({ settings, clock }: Runtime, profile: HttpProfile): Transport {
  const proxy = proxyFor(settings, new URL(profile.baseUrl));
  // One deadline covers the whole exchange, so undici's own, which restart with every byte, are off.
  const options = { headersTimeout: 0, bodyTimeout: 0 };
  const pool: Dispatcher = proxy ? requestAgent(proxy, options, settings.get(UPSTREAM_TIMEOUT_MS)) : new Agent(options);
  const authorization = basicAuthorization(new URL(profile.baseUrl));
  const baseHeaders = {
    accept: 'application/json',
    'accept-encoding': ACCEPT_ENCODING,
    'user-agent': 'wickgate',
    ...(authorization && { authorization }),
    ...flatten(profile.headers ?? {}),
  };

  async function exchange(
    request: WireRequest,
    signal: AbortSignal,
    onHeaders: () => void,
    redirects = 0,
  ): Promise<WireResult> {
    const { method, url, body, maxReplyBytes } = request;
    const response = await pool.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: body === undefined ? baseHeaders : { ...baseHeaders, 'content-type': 'application/json' },
      body,
      signal,
    });
    onHeaders();
    // A body that is dropped half read reports that as an error, which would otherwise end the process.
    response.body.on('error', () => {});
    const headers = flatten(response.headers);
    const content = await readBody(response.body, headers['content-encoding'] ?? '', maxReplyBytes);
    const next = redirects < MAX_REDIRECTS && redirectTarget(request, response.statusCode, headers.location);
    if (next) return exchange({ ...request, url: next }, signal, onHeaders, redirects + 1);
    return { kind: 'reply', status: response.statusCode, headers, body: content };
  }

  return {
    proxied: proxy !== undefined,
    async send(request, signal) {
      signal.throwIfAborted();
      const attempt = new AbortController();
      const abort = (): void => attempt.abort();
      let afterMs = 0;
      const limit = (ms: number): Stop =>
        clock.after(ms, () => {
          afterMs = ms;
          abort();
        });
      const [stopTimer, stopHeadersTimer] = [limit(request.timeoutMs), limit(request.headersTimeoutMs)];
      signal.addEventListener('abort', abort);
      const result = await new Promise<WireResult>((resolve) => {
        // undici does not act on a signal while it is still connecting.
        attempt.signal.addEventListener('abort', () => resolve({ kind: 'timeout', afterMs }));
        exchange(request, attempt.signal, stopHeadersTimer).then(resolve, (error) =>
          resolve({ kind: 'broken', error }),
        );
      });
      stopTimer();
      stopHeadersTimer();
      signal.removeEventListener('abort', abort);
      signal.throwIfAborted();
      return result;
    },
    close: () => pool.destroy(),
  };
}

/** Only within the origin: another host, port or scheme must not get the key, and is not the operator's choice. */
function redirectTarget({ method, url }: WireRequest, status: number, location: string | undefined): URL | undefined {
  const keepsMethod = status === 307 || status === 308 || (method === 'GET' && status >= 301 && status <= 303);
  if (!keepsMethod || location === undefined || !URL.canParse(location, url.href)) return undefined;
  const target = new URL(location, url);
  return target.origin === url.origin ? target : undefined;
}

function flatten(headers: Readonly<Record<string, string | string[] | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), [value].flat().join(', ')]),
  );
}
