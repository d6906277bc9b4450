import type { Clock } from '../domain/clock.ts';
import type { SourceName } from '../domain/source-name.ts';
import { SANDBOX_VENDORS } from './registry.ts';
import type { VendorContext } from './vendor.ts';
import { serveVendor, type VendorServer } from './vendor-server.ts';
import { createWorld } from './world/index.ts';
import type { World } from './world/world.ts';

export interface SandboxOptions {
  readonly clock: Clock;
  readonly sources: readonly SourceName[];
  /** The sources whose key goes into `settings`. */
  readonly keyed: readonly SourceName[];
  readonly readings?: VendorContext['readings'];
  readonly tickMs?: number;
  /** How far the vendors' clock is ahead of `clock`. */
  readonly clockOffsetMs?: number;
}

export interface Sandbox {
  readonly world: World;
  /** The settings that point a gateway at these servers. */
  readonly settings: Readonly<Record<string, string>>;
  /** The time of the world and of every vendor. */
  readonly clock: Clock;
  /** Makes the vendors' clock jump, to this far ahead of the one that the sandbox was given. */
  setClockOffset(offsetMs: number): void;
  vendor(name: SourceName): VendorServer;
  close(): Promise<void>;
}

/** Starts one loopback server for each vendor, all reporting on the same world. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { sources, keyed, readings = {}, tickMs = 250 } = options;
  let { clockOffsetMs = 0 } = options;
  const clock: Clock = { now: () => options.clock.now() + clockOffsetMs, after: options.clock.after };
  const world = createWorld(clock);
  const servers = new Map<SourceName, VendorServer>();
  const settings: Record<string, string> = { SOURCES: sources.join(',') };

  for (const vendor of SANDBOX_VENDORS.filter(({ source }) => sources.includes(source))) {
    const apiKey = `sandbox_canary_${world.hex(24, 'key', vendor.source)}`;
    const server = await serveVendor(vendor, { world, clock, apiKey, readings, tickMs });
    servers.set(vendor.source, server);
    const address = vendor.addressSettings?.(server.baseUrl, apiKey) ?? {
      [`${vendor.source}_BASE_URL`]: server.baseUrl,
    };
    Object.assign(settings, vendor.settings, address);
    if (keyed.includes(vendor.source)) settings[`${vendor.source}_API_KEY`] = apiKey;
  }

  return {
    world,
    settings,
    clock,
    setClockOffset(offsetMs) {
      clockOffsetMs = offsetMs;
    },
    vendor(name) {
      const server = servers.get(name);
      if (!server) throw new Error(`This sandbox does not run ${name}.`);
      return server;
    },
    async close() {
      await Promise.all([...servers.values()].map((server) => server.close()));
    },
  };
}
