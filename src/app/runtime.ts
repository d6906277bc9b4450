import type { DestinationStream } from 'pino';
import type { Runtime } from '../config/runtime.ts';
import { createSettings, type Environment } from '../config/setting.ts';
import { secretsInUrl } from '../config/url-secrets.ts';
import { createVendorClocks } from '../domain/vendor-clock.ts';
import { createLogger } from '../server/logger.ts';
import { ALL_SETTINGS } from './all-settings.ts';

export interface RuntimeOptions extends Pick<Runtime, 'clock' | 'meter' | 'simulated'> {
  readonly environment: Environment;
  readonly logDestination?: DestinationStream;
}

/** Reads every setting now, so that a bad one stops the start and not some later request. */
export function createRuntime({ environment, clock, meter, simulated, logDestination }: RuntimeOptions): Runtime {
  const settings = createSettings(environment);
  for (const setting of ALL_SETTINGS) settings.get(setting);
  const secrets = ALL_SETTINGS.flatMap(({ name, secret }) => (secret && environment[name]?.trim()) || []);
  const urls = secrets.flatMap((text) => text.split(/\s*,\s*/)).filter((text) => text.includes('://'));
  const logger = createLogger(
    settings,
    [...secrets, ...urls, ...urls.flatMap((url) => secretsInUrl(url))],
    logDestination,
  );
  return { settings, clock, vendorClocks: createVendorClocks(clock), meter, simulated, logger };
}
