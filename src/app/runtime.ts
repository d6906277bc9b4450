import type { DestinationStream } from 'pino';
import type { Runtime } from '../config/runtime.ts';
import { createSettings, type Environment } from '../config/setting.ts';
import { createVendorClocks } from '../domain/vendor-clock.ts';
import { createLogger } from '../server/logger.ts';
import { ALL_SETTINGS } from './all-settings.ts';
import { secretsOf } from './secrets.ts';

export interface RuntimeOptions extends Pick<Runtime, 'clock' | 'meter' | 'simulated'> {
  readonly environment: Environment;
  readonly logDestination?: DestinationStream;
}

/** Reads every setting now, so that a bad one stops the start and not some later request. */
export function createRuntime({ environment, clock, meter, simulated, logDestination }: RuntimeOptions): Runtime {
  const settings = createSettings(environment);
  for (const setting of ALL_SETTINGS) settings.get(setting);
  const logger = createLogger(settings, secretsOf(environment), logDestination);
  return { settings, clock, vendorClocks: createVendorClocks(clock), meter, simulated, logger };
}
