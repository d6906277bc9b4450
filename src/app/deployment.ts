import type { Environment } from '../config/setting.ts';
import { systemClock } from '../domain/clock.ts';
import type { SourceName } from '../domain/source-name.ts';
import { pointAtSandbox, startEmbeddedSandbox } from './embedded-sandbox.ts';
import { chooseSources, type Mode } from './source-choice.ts';

/** The sources that a process will talk to, and the settings that lead to them. */
export interface Deployment {
  readonly environment: Environment;
  readonly sources: readonly SourceName[];
  readonly simulated: boolean;
  /** Stops the sandbox, if one was started. */
  close(): Promise<void>;
}

export async function openDeployment(environment: Environment, mode: Mode | undefined): Promise<Deployment> {
  const { simulated, names: sources } = chooseSources(environment, mode);
  if (!simulated) return { environment, sources, simulated, close: async () => {} };
  const sandbox = await startEmbeddedSandbox({ sources, clock: systemClock });
  return { environment: pointAtSandbox(environment, sandbox), sources, simulated, close: sandbox.close };
}
