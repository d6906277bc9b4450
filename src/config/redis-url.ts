import { isIP } from 'node:net';
import { StartupError } from './setting.ts';

export interface RedisAddress {
  readonly tls: boolean;
  readonly host: string;
  readonly port: number;
  readonly database: number;
  readonly username?: string;
  readonly password?: string;
  /** 4 or 6 to use only that version of IP, 0 for either. */
  readonly family?: number;
}

const FORM = /^(rediss?):\/\/(?:([^/?#]*)@)?(\[[^\]]*\]|[^/?#:@]*)(?::([^/?#@]*))?(?:\/([^?#@]*))?(?:\?([^#@]*))?$/i;
const EXAMPLE = 'as in redis://:password@host:6379/0';
const ENCODE = 'Percent-encode any of / ? # % @ and spaces in its user and password (# is %23)';
const OPTIONS = ['db', 'family', 'username', 'password'];

/**
 * ioredis guesses where a URL is odd, and its guesses are plain text, another host or database 0. Here every part is
 * understood or refused. No message quotes the URL, as any part of a misread one may be the password.
 */
export function parseRedisUrl(text: string): RedisAddress {
  if (!/^rediss?:\/\//i.test(text)) refuse(`must be a URL that starts with redis:// or rediss://, ${EXAMPLE}`);
  const parts = /[\s\p{Cc}]/u.test(text) ? null : FORM.exec(text);
  if (!parts) refuse(`cannot be read. ${ENCODE}`);
  const [, scheme = '', credentials = '', host = '', port = '6379', path, query = ''] = parts;
  const [user, ...password] = credentials.split(':');
  const options = readOptions(query);

  function either(name: string, inPlace: string | undefined): string | undefined {
    const [typed, inQuery] = [inPlace ? decode(inPlace) : undefined, options.get(name)];
    if (typed !== undefined && inQuery !== undefined && typed !== inQuery) refuse(`gives ${name} twice. Keep one`);
    return typed ?? inQuery;
  }

  const database = either('db', path?.replace(/\/$/, '')) ?? '0';
  const family = options.get('family');
  if (!/^\d{1,5}$/.test(port) || Number(port) < 1 || Number(port) > 65_535) {
    refuse(`must have a port from 1 to 65535, ${EXAMPLE}. ${ENCODE}`);
  }
  if (!/^\d{1,9}$/.test(database)) refuse(`must have a database's number as its path, or no path, ${EXAMPLE}`);
  if (family !== undefined && !/^[046]$/.test(family)) refuse('must have a family of 4, 6, or 0 for either');
  return {
    tls: scheme.toLowerCase() === 'rediss',
    host: readHost(host),
    port: Number(port),
    database: Number(database),
    username: either('username', user),
    password: either('password', password.join(':')),
    family: family === undefined ? undefined : Number(family),
  };
}

function readHost(host: string): string {
  if (host.startsWith('[') && isIP(host.slice(1, -1)) === 6) return host.slice(1, -1);
  return /^[\w.-]+$/.test(host) ? host.toLowerCase() : refuse(`must name one host, ${EXAMPLE}`);
}

function readOptions(query: string): Map<string, string> {
  const options = new Map<string, string>();
  for (const pair of query.split('&').filter(Boolean)) {
    const [name = '', ...value] = pair.split('=');
    if (!OPTIONS.includes(name)) refuse(`may have only ${OPTIONS.join(', ')} in its query. For TLS, write rediss://`);
    if (options.has(name)) refuse(`gives ${name} twice. Keep one`);
    options.set(name, decode(value.join('=')));
  }
  return options;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse(`cannot be read. ${ENCODE}`);
  }
}

function refuse(problem: string): never {
  throw new StartupError(`REDIS_URL ${problem}.`);
}
