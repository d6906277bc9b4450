import type { Clock } from '../domain/clock.ts';
import type { Logger, Meter, Recorder } from '../domain/telemetry.ts';
import type { VendorClocks } from '../domain/vendor-clock.ts';
import type { Settings } from './setting.ts';

/** What every factory is handed instead of reaching for a global. */
export interface Runtime {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly vendorClocks: VendorClocks;
  readonly logger: Logger;
  readonly meter: Meter;
  /** Only while `wickgate doctor --record` runs. */
  readonly recorder?: Recorder;
  /** Whether the sources are the sandbox's. */
  readonly simulated: boolean;
}
