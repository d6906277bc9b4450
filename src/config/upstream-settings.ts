import { parseRedisUrl } from './redis-url.ts';
import { optionalSetting, type Setting, setting } from './setting.ts';
import { flag, integer, text } from './value-types.ts';

export const MEGABYTE = 2 ** 20;

export const UPSTREAM_TIMEOUT_MS = setting({
  name: 'UPSTREAM_TIMEOUT_MS',
  description: 'How long a vendor has for one reply, from connecting to the last byte. Known slow routes get longer.',
  type: integer(10, 600_000),
  default: '10000',
});

export const UPSTREAM_RETRIES = setting({
  name: 'UPSTREAM_RETRIES',
  description: 'How often a request is repeated after a broken connection, a 5xx or a short rate limit.',
  type: integer(0, 10),
  default: '2',
});

export const UPSTREAM_CONCURRENCY = setting({
  name: 'UPSTREAM_CONCURRENCY',
  description: 'Requests in flight to one source.',
  type: integer(1, 1000),
  default: '32',
});

export const UPSTREAM_QUEUE_LENGTH = setting({
  name: 'UPSTREAM_QUEUE_LENGTH',
  description: 'Requests that may wait for one source. Past that, the caller with the most waiting is refused.',
  type: integer(1, 10_000),
  default: '1000',
});

export const UPSTREAM_QUEUE_WAIT_MS = setting({
  name: 'UPSTREAM_QUEUE_WAIT_MS',
  description: "How long a query may wait for its turn or for a source's budget.",
  type: integer(10, 600_000),
  default: '10000',
});

export const UPSTREAM_FAIR_SHARES = optionalSetting({
  name: 'UPSTREAM_FAIR_SHARES',
  description:
    "Keeps part of each source's budget for live work and for other callers. " +
    'Unset: on for a public bind or behind a proxy, otherwise off.',
  type: flag,
});

export const UPSTREAM_MAX_REPLY_MB = setting({
  name: 'UPSTREAM_MAX_REPLY_MB',
  description: "The size of a vendor's reply after inflation, and of a socket message. Instrument lists get more.",
  type: integer(1, 256),
  default: '16',
});

export const UPSTREAM_CACHE_MB = setting({
  name: 'UPSTREAM_CACHE_MB',
  description: "Memory for each source's recent answers. Candle history has a cache of its own.",
  type: integer(1, 65_536),
  default: '32',
});

export const UPSTREAM_STALE_SECONDS = setting({
  name: 'UPSTREAM_STALE_SECONDS',
  description: 'How long past its lifetime an answer is served, marked `stale`, while its source is down. `0`: never.',
  type: integer(0, 604_800),
  default: '3600',
});

// Other programs read the proxy variables too, so their form is checked only when a connection would use them.

export const HTTPS_PROXY = optionalSetting({
  name: 'HTTPS_PROXY',
  description: 'The proxy for `https://` and `wss://` vendors, as `http://user:password@host:port`.',
  type: text,
  secret: true,
});

export const HTTP_PROXY = optionalSetting({
  name: 'HTTP_PROXY',
  description: 'The proxy for `http://` and `ws://` vendors, and for all of them without `HTTPS_PROXY`.',
  type: text,
  secret: true,
});

export const NO_PROXY = optionalSetting({
  name: 'NO_PROXY',
  description: 'Hosts to reach directly, with their subdomains: a comma list, or `*`. Loopback is always direct.',
  type: text,
});

export const REDIS_URL = optionalSetting({
  name: 'REDIS_URL',
  description: 'Shares settled candles, vendor budgets, caller limits and live feeds among replicas.',
  type: { wanted: 'a Redis URL', parse: parseRedisUrl },
  secret: true,
});

export const REDIS_PREFIX = setting({
  name: 'REDIS_PREFIX',
  description:
    'Starts every Redis key and channel. Deployments that share a Redis but nothing else each need their own.',
  type: {
    wanted: 'up to 64 letters, digits, dots, colons, hyphens and underscores',
    parse: (value) => (/^[\w.:-]{1,64}$/.test(value) ? value : undefined),
  },
  default: 'wickgate',
});

export const UPSTREAM_SETTINGS: readonly Setting<unknown>[] = [
  UPSTREAM_TIMEOUT_MS,
  UPSTREAM_RETRIES,
  UPSTREAM_CONCURRENCY,
  UPSTREAM_QUEUE_LENGTH,
  UPSTREAM_QUEUE_WAIT_MS,
  UPSTREAM_FAIR_SHARES,
  UPSTREAM_MAX_REPLY_MB,
  UPSTREAM_CACHE_MB,
  UPSTREAM_STALE_SECONDS,
  HTTPS_PROXY,
  HTTP_PROXY,
  NO_PROXY,
  REDIS_URL,
  REDIS_PREFIX,
];
