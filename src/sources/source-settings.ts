import { optionalSetting, type Setting, type Settings, type ValueType } from '../config/setting.ts';
import { integer, listOf, oneOf, token, url } from '../config/value-types.ts';
import { SOURCE_NAMES } from '../domain/source-name.ts';
import type { SourceDefinition, SourceEnvironment } from './source.ts';

export const SOURCES = optionalSetting({
  name: 'SOURCES',
  description:
    'The sources to run, in any letter case: `binance,lp_intelligence`. Without it, each source whose key is set ' +
    'runs; with no key either, the sandbox does.',
  type: listOf(oneOf(SOURCE_NAMES)),
});

const httpBase: ValueType<string> = {
  wanted: 'a URL that starts with http:// or https:// and has no query, fragment or password',
  mayHoldSecret: true,
  parse(text) {
    if (url('http', 'https').parse(text) === undefined || /[?#]/.test(text)) return undefined;
    const { origin, pathname, username, password } = new URL(text);
    return username || password ? undefined : origin + pathname.replace(/\/+$/, '');
  },
};

const socketUrlOrOff: ValueType<string> = {
  wanted: 'a URL that starts with ws:// or wss://, or off',
  mayHoldSecret: true,
  parse: (text) => (text.toLowerCase() === 'off' ? 'off' : url('ws', 'wss').parse(text)),
};

interface CommonSettings {
  readonly baseUrl: Setting<string | undefined>;
  readonly socketUrl: Setting<string | undefined>;
  readonly apiKey: Setting<string | undefined>;
  readonly requestsPerMinute: Setting<number | undefined>;
}

export function commonSettings({ name, label, key, baseUrl = '', socketUrl }: SourceDefinition): CommonSettings {
  return {
    apiKey: optionalSetting({
      name: `${name}_API_KEY`,
      description: `Your key for ${label}${key === 'optional' ? ', which also works without one' : ''}.`,
      type: token,
      secret: true,
    }),
    baseUrl: {
      ...optionalSetting({
        name: `${name}_BASE_URL`,
        description: 'The REST base, with any path prefix.',
        type: httpBase,
      }),
      defaultText: baseUrl,
    },
    socketUrl: {
      ...optionalSetting({
        name: `${name}_WS_URL`,
        description: 'The whole socket URL, or `off`. If only the base URL is changed, the socket follows it.',
        type: socketUrlOrOff,
      }),
      defaultText: socketUrl?.startsWith('/') ? asSocketUrl(baseUrl, socketUrl) : (socketUrl ?? ''),
    },
    requestsPerMinute: optionalSetting({
      name: `${name}_REQUESTS_PER_MINUTE`,
      description:
        "A rate below the source's own applies beside its limits. A higher one replaces those of an hour or less.",
      type: integer(1),
    }),
  };
}

/** The settings that mean something for this source. */
export function settingsOf(definition: SourceDefinition): Setting<unknown>[] {
  const { apiKey, baseUrl, socketUrl, requestsPerMinute } = commonSettings(definition);
  return [
    ...(definition.key === 'none' ? [] : [apiKey]),
    ...(definition.baseUrl === undefined ? [] : [baseUrl]),
    ...(definition.socketUrl === undefined ? [] : [socketUrl]),
    requestsPerMinute,
    ...(definition.settings ?? []),
  ];
}

export type SourceAddress = Pick<SourceEnvironment, 'baseUrl' | 'socketUrl' | 'socketUrlOverridden' | 'apiKey'>;

export function readAddress(definition: SourceDefinition, settings: Settings): SourceAddress {
  const common = commonSettings(definition);
  const apiKey = definition.key === 'none' ? undefined : settings.get(common.apiKey);
  const baseUrl =
    settings.get(common.baseUrl) ?? definition.chooseBaseUrl?.(settings, apiKey) ?? definition.baseUrl ?? '';
  const chosen = settings.get(common.socketUrl);
  const vendors = definition.socketUrl;

  function socketUrl(): string | null {
    if (vendors === undefined || chosen === 'off') return null;
    if (chosen !== undefined) return chosen;
    if (vendors.startsWith('/')) return asSocketUrl(baseUrl, vendors);
    return baseUrl === definition.baseUrl ? vendors : asSocketUrl(baseUrl, new URL(vendors).pathname);
  }

  return { apiKey, baseUrl, socketUrl: socketUrl(), socketUrlOverridden: chosen !== undefined };
}

function asSocketUrl(baseUrl: string, path: string): string {
  return baseUrl.replace(/^http/, 'ws') + path;
}
