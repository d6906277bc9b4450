import type { Environment } from '../config/setting.ts';
import { secretsInUrl } from '../config/url-secrets.ts';
import { SOURCE_DEFINITIONS } from '../sources/registry.ts';
import { commonSettings } from '../sources/source-settings.ts';
import { ALL_SETTINGS } from './all-settings.ts';

/** Whatever in the settings must not be written anywhere: secret values, and the parts of URLs that may be keys. */
export function secretsOf(environment: Environment): string[] {
  const textOf = (name: string): string => environment[name]?.trim() ?? '';
  const values = ALL_SETTINGS.filter(({ secret }) => secret).map(({ name }) => textOf(name));
  const urls = values.flatMap((text) => text.split(/\s*,\s*/)).filter((text) => text.includes('://'));
  const inAddresses = SOURCE_DEFINITIONS.flatMap((definition) => {
    const { baseUrl, socketUrl } = commonSettings(definition);
    return [baseUrl, socketUrl].flatMap(({ name, defaultText }) => secretsInUrl(textOf(name), defaultText));
  });
  return [...values, ...urls, ...urls.flatMap((url) => secretsInUrl(url)), ...inAddresses].filter(Boolean);
}
