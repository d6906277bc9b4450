import ipaddr from 'ipaddr.js';
import { bindAddress, hostName, ipRange, orAny, origin } from './network-types.ts';
import { optionalSetting, type Setting, type Settings, setting } from './setting.ts';
import { flag, integer, listOf, oneOf, text, token } from './value-types.ts';

export const PORT = setting({
  name: 'PORT',
  description: 'The port to listen on. `0` takes any free one.',
  type: integer(0, 65_535),
  default: '4000',
});

export const HOST = setting({
  name: 'HOST',
  description: 'The address to listen on. Any but a loopback one needs an API key or `ALLOW_ANONYMOUS=true`.',
  type: bindAddress,
  default: '127.0.0.1',
});

export const API_KEYS_FILE = setting({
  name: 'API_KEYS_FILE',
  description: "Where `wickgate keys` keeps the hashes of callers' keys. Once it holds one, every caller needs a key.",
  type: text,
  default: 'wickgate-keys.json',
});

export const ALLOW_ANONYMOUS = setting({
  name: 'ALLOW_ANONYMOUS',
  description: 'Lets anyone who can reach the gateway read and subscribe without a key.',
  type: flag,
  default: 'false',
});

export const CORS_ORIGINS = optionalSetting({
  name: 'CORS_ORIGINS',
  description:
    'Origins of the web pages that may call the gateway, or `*` for all. ' +
    "The gateway's own pages always may. Unset on a loopback `HOST`: pages on `localhost` or a loopback address.",
  type: listOf(orAny(origin)),
});

export const ALLOWED_HOSTS = optionalSetting({
  name: 'ALLOWED_HOSTS',
  description: 'Names by which the gateway is reached, besides `localhost` and IP addresses, or `*` for all.',
  type: listOf(orAny(hostName)),
});

export const TRUSTED_PROXIES = optionalSetting({
  name: 'TRUSTED_PROXIES',
  description: 'Addresses or ranges of the proxies whose `X-Forwarded-For` is believed.',
  type: listOf(ipRange),
});

export const METRICS_TOKEN = optionalSetting({
  name: 'METRICS_TOKEN',
  description: 'A bearer token that opens `/metrics`, and nothing else, to a scraper on another machine.',
  type: token,
  secret: true,
});

export const LOG_LEVEL = setting({
  name: 'LOG_LEVEL',
  description: '`debug` (which adds a line per operation), `info`, `warn`, `error` or `silent`.',
  type: oneOf(['debug', 'info', 'warn', 'error', 'silent']),
  default: 'info',
});

/** Whether other machines can reach the gateway, as far as its settings tell without resolving `HOST`. */
export function isExposed(settings: Settings): boolean {
  const host = settings.get(HOST);
  const loopback = ipaddr.isValid(host) ? ipaddr.process(host).range() === 'loopback' : /^localhost$/i.test(host);
  return !loopback || settings.isSet(TRUSTED_PROXIES) || settings.isSet(ALLOWED_HOSTS);
}

/** For a gateway that other machines can reach. One that serves only its own machine has neither limit. */
export const EXPOSED_DEFAULTS = { ratePerMinute: 1200, socketsPerCaller: 100 } as const;

export const RATE_LIMIT_PER_MINUTE = optionalSetting({
  name: 'RATE_LIMIT_PER_MINUTE',
  description:
    'Operations per key, or per address without one; `0` turns it off. ' +
    `Unset: ${EXPOSED_DEFAULTS.ratePerMinute} on a public bind or behind a proxy, otherwise off.`,
  type: integer(0),
});

export const MAX_SOCKETS_PER_CALLER = optionalSetting({
  name: 'MAX_SOCKETS_PER_CALLER',
  description:
    'Open WebSockets and event streams per key and address; `0` turns it off. ' +
    `Unset: ${EXPOSED_DEFAULTS.socketsPerCaller} on a public bind or behind a proxy, otherwise off.`,
  type: integer(0),
});

function limit(name: string, defaultValue: number, description: string, min = 1): Setting<number> {
  return setting({ name, description, type: integer(min, 2 ** 31 - 1), default: String(defaultValue) });
}

/** The limits whose defaults are the same everywhere. */
export const LIMITS = {
  requestBytes: limit('MAX_REQUEST_BYTES', 131_072, 'The size of a request body or a WebSocket message.', 1024),
  tokens: limit('MAX_QUERY_TOKENS', 5000, 'Tokens in a document, and its selections once fragments are expanded.'),
  depth: limit('MAX_QUERY_DEPTH', 20, 'How deep fields may nest.'),
  aliases: limit('MAX_QUERY_ALIASES', 100, 'Aliases in an operation, once fragments are expanded.'),
  listItems: limit('MAX_LIST_ARGUMENT_ITEMS', 200, 'Items in a list argument or variable.'),
  cost: limit('MAX_QUERY_COST', 250_000, 'The cost of an operation: about the most values that it could return.'),
  answerBytes: limit('MAX_ANSWER_BYTES', 16 * 2 ** 20, 'The size that the answer to one request could reach.', 1024),
  batch: limit('MAX_BATCH_OPERATIONS', 10, 'Operations in one HTTP request.'),
  upstreamCalls: limit('MAX_UPSTREAM_CALLS_PER_OPERATION', 300, 'Vendor requests that one operation may cause.'),
  deadlineMs: limit('OPERATION_TIMEOUT_MS', 30_000, 'Time for a query, a mutation or one event of a subscription.'),
  subscriptions: limit('MAX_SUBSCRIPTIONS_PER_SOCKET', 200, 'Operations running at once on one WebSocket.'),
  initMs: limit('CONNECTION_INIT_TIMEOUT_MS', 5000, 'Time for a new WebSocket to send `connection_init`.'),
  sendBufferBytes: limit('SEND_BUFFER_BYTES', 262_144, 'Unsent bytes at which subscriptions wait for a reader.', 1024),
  unreadBytes: limit('MAX_UNREAD_BYTES', 32 * 2 ** 20, 'Large answers that one caller may leave unread.', 1024),
  stallMs: limit('SLOW_READER_TIMEOUT_MS', 60_000, 'How long a full send buffer may take to empty.'),
  shutdownDelayMs: limit('SHUTDOWN_DELAY_MS', 0, 'How long a stopping gateway serves on while `/readyz` fails.', 0),
  shutdownGraceMs: limit('SHUTDOWN_GRACE_MS', 8000, 'How long a stopping gateway waits for running operations.', 0),
} as const;

export const SERVER_SETTINGS: readonly Setting<unknown>[] = [
  PORT,
  HOST,
  API_KEYS_FILE,
  ALLOW_ANONYMOUS,
  CORS_ORIGINS,
  ALLOWED_HOSTS,
  TRUSTED_PROXIES,
  METRICS_TOKEN,
  LOG_LEVEL,
  RATE_LIMIT_PER_MINUTE,
  MAX_SOCKETS_PER_CALLER,
  ...Object.values(LIMITS),
];
