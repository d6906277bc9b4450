import { unescape as percentDecode } from 'node:querystring';
import { type Setting, type Settings, StartupError } from '../config/setting.ts';
import { HTTP_PROXY, HTTPS_PROXY, NO_PROXY } from '../config/upstream-settings.ts';

export interface ProxyServer {
  readonly origin: string;
  /** The value of `Proxy-Authorization`. */
  readonly authorization: string | undefined;
}

const LOOPBACK = /^(?:(?:.+\.)?localhost\.?|127\.\d+\.\d+\.\d+|0\.0\.0\.0|\[::1\]|\[::ffff:7f..:[\da-f]+\])$/;

/** The proxy through which to reach this HTTP or socket URL, if any. Throws if its variable cannot be read. */
export function proxyFor(settings: Settings, target: URL): ProxyServer | undefined {
  if (LOOPBACK.test(target.hostname) || isExempt(target, read(settings, NO_PROXY) ?? '')) return undefined;
  for (const variable of isSecure(target) ? [HTTPS_PROXY, HTTP_PROXY] : [HTTP_PROXY]) {
    const text = read(settings, variable);
    if (text !== undefined) return parseProxy(variable.name, text);
  }
  return undefined;
}

function isSecure({ protocol }: URL): boolean {
  return protocol === 'https:' || protocol === 'wss:';
}

function authorityOf(target: URL): string {
  return `${target.hostname}:${target.port || (isSecure(target) ? 443 : 80)}`;
}

/** As in curl, the name in lower case wins. */
function read(settings: Settings, variable: Setting<string | undefined>): string | undefined {
  return settings.get({ ...variable, name: variable.name.toLowerCase() }) ?? settings.get(variable);
}

function isExempt(target: URL, list: string): boolean {
  const names = [target.hostname, authorityOf(target)];
  const entries = list.toLowerCase().match(/[^,\s]+/g) ?? [];
  return entries.some((entry) => {
    const suffix = `.${entry.replace(/^\*?\./, '')}`;
    return entry === '*' || names.some((name) => `.${name}`.endsWith(suffix));
  });
}

function parseProxy(variable: string, text: string): ProxyServer {
  const address = text.includes('://') ? text : `http://${text}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new StartupError(`${variable} must be a URL that starts with http:// or https://.`);
  }
  const url = new URL(address);
  return { origin: url.origin, authorization: basicAuthorization(url) };
}

export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`;
}
