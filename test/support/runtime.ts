import type { Runtime } from '../../src/config/runtime.ts';
import { createSettings } from '../../src/config/setting.ts';
import { ownCall } from '../../src/domain/call.ts';
import { systemClock } from '../../src/domain/clock.ts';
import { createVendorClocks } from '../../src/domain/vendor-clock.ts';

const ignore = () => {};

export function testRuntime(overrides: Partial<Runtime> & { env?: Record<string, string> } = {}): Runtime {
  return {
    settings: createSettings(overrides.env ?? {}),
    clock: systemClock,
    vendorClocks: createVendorClocks(overrides.clock ?? systemClock),
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    meter: { upstreamCall: ignore, cacheLookup: ignore, streamLag: ignore },
    simulated: true,
    ...overrides,
  };
}

export function testCall(signal = new AbortController().signal) {
  return ownCall(signal);
}
