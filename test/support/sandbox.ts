import { onTestFinished } from 'vitest';
import { startEmbeddedSandbox } from '../../src/app/embedded-sandbox.ts';
import { type Clock, systemClock } from '../../src/domain/clock.ts';
import { SOURCE_NAMES, type SourceName } from '../../src/domain/source-name.ts';
import { createSourceSet } from '../../src/sources/source-set.ts';
import { createStore } from '../../src/store/index.ts';
import { testRuntime } from './runtime.ts';

export interface TestSandboxOptions {
  /** Default: all. */
  sources?: readonly SourceName[];
  clock?: Clock;
  /** The vendors keep this very object, so a test can change a reading later. */
  readings?: Record<string, string | undefined>;
  tickMs?: number;
  /** How far the vendors' clock is ahead of `clock`. `sandbox.setClockOffset` changes it later. */
  clockOffsetMs?: number;
  /** For `beforeAll`: the caller closes it. Otherwise it closes when the running test ends. */
  keepOpen?: boolean;
}

export async function startTestSandbox(options: TestSandboxOptions = {}) {
  const { sources = SOURCE_NAMES, clock = systemClock, readings, tickMs = 25, clockOffsetMs } = options;
  const sandbox = await startEmbeddedSandbox({ sources, clock, readings, tickMs, clockOffsetMs });
  if (!options.keepOpen) onTestFinished(() => sandbox.close());
  return sandbox;
}

/**
 * One real adapter, talking to its sandbox server. To replay a recording, answer with `vendor.fail({ text })` or
 * `vendor.override`.
 */
export async function openSource(
  name: SourceName,
  options: TestSandboxOptions & { env?: Record<string, string> } = {},
) {
  const sandbox = await startTestSandbox({ ...options, sources: [name], keepOpen: true });
  const runtime = testRuntime({ clock: options.clock ?? systemClock, env: { ...sandbox.settings, ...options.env } });
  const store = await createStore(runtime);
  const sources = createSourceSet(runtime, store, [name]);
  const [source] = sources.enabled;
  async function close() {
    await sources.close();
    await store.close();
    await sandbox.close();
  }
  if (!options.keepOpen) onTestFinished(close);
  return { ...source, sources, runtime, sandbox, world: sandbox.world, vendor: sandbox.vendor(name), close };
}

/** The start of one of the world's lazy lists. */
export function take<T>(rows: Iterable<T>, count: number) {
  const taken: T[] = [];
  for (const row of rows) if (taken.push(row) === count) break;
  return taken;
}
