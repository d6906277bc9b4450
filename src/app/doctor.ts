import type { Environment } from '../config/setting.ts';
import { ownCall } from '../domain/call.ts';
import { systemClock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import { cleanText } from '../domain/foreign-text.ts';
import { createMetrics } from '../server/metrics.ts';
import type { EnabledSource, Probe } from '../sources/source.ts';
import { createSourceSet } from '../sources/source-set.ts';
import { createStore } from '../store/index.ts';
import { openDeployment } from './deployment.ts';
import { createRuntime } from './runtime.ts';
import type { Mode } from './source-choice.ts';

const PROBE_TIMEOUT_MS = 45_000;

interface Finding {
  readonly passed: boolean;
  readonly line: string;
}

/** Runs every probe of every configured source. True if all of them passed. */
export async function doctor(
  env: Environment,
  mode: Mode | undefined,
  print: (line: string) => void,
): Promise<boolean> {
  const deployment = await openDeployment(env, mode);
  try {
    // The findings are the output; log lines between them would only repeat them. There is no other caller.
    const environment = { LOG_LEVEL: 'silent', ...deployment.environment, UPSTREAM_FAIR_SHARES: 'false' };
    const runtime = createRuntime({ ...deployment, environment, clock: systemClock, meter: createMetrics().meter });
    const store = await createStore(runtime);
    const sources = createSourceSet(runtime, store, deployment.sources);
    if (deployment.simulated) print('Checking the sandbox. To check real sources, pass --live or set SOURCES.\n');

    const findings: Finding[] = [];
    for (const pending of sources.enabled.map(examine)) findings.push(...report(await pending, print));
    if (store.status() !== 'memory') findings.push(...report([examineRedis(store.status())], print));
    await sources.close();
    await store.close();

    const failed = findings.filter(({ passed }) => !passed).length;
    print(`\n${findings.length - failed} passed, ${failed} failed`);
    return failed === 0;
  } finally {
    await deployment.close();
  }
}

function report(findings: Finding[], print: (line: string) => void): Finding[] {
  for (const { passed, line } of findings) print(`${passed ? 'pass' : 'FAIL'}  ${line}`);
  return findings;
}

/** One probe at a time, to stay inside the smallest plan's limits. */
async function examine({ definition, adapter }: EnabledSource): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const probe of adapter.probes) {
    const problem = await problemWith(probe);
    const line = `${definition.name.toLowerCase().padEnd(18)} ${probe.name}`;
    findings.push({ passed: problem === null, line: problem === null ? line : `${line}: ${problem}` });
  }
  return findings;
}

async function problemWith(probe: Probe): Promise<string | null> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  try {
    await probe.run(ownCall(signal));
    return null;
  } catch (error) {
    if (error instanceof GatewayError) return `${error.code}: ${error.message}`;
    if (signal.aborted) return `no answer within ${PROBE_TIMEOUT_MS / 1000} s`;
    return cleanText(String(error), 300) ?? 'failed';
  }
}

function examineRedis(status: string): Finding {
  const passed = status === 'connected';
  return { passed, line: `${'redis'.padEnd(18)} connection${passed ? '' : ': cannot reach the server at REDIS_URL'}` };
}
