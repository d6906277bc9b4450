import type { Runtime } from '../config/runtime.ts';
import { API_KEYS_FILE } from '../config/server-settings.ts';
import { type Environment, type Settings, StartupError } from '../config/setting.ts';
import { ownCall } from '../domain/call.ts';
import { systemClock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import { cleanText } from '../domain/foreign-text.ts';
import { readKeyFile } from '../server/auth/keys/key-file.ts';
import { createMetrics } from '../server/metrics.ts';
import type { EnabledSource, Probe } from '../sources/source.ts';
import { createSourceSet } from '../sources/source-set.ts';
import { createStore } from '../store/index.ts';
import { createMemoryStore } from '../store/memory-store.ts';
import type { Store } from '../store/store.ts';
import { openDeployment } from './deployment.ts';
import { createRuntime } from './runtime.ts';
import type { Mode } from './source-choice.ts';

const PROBE_TIMEOUT_MS = 45_000;
const MAX_DETAIL_LENGTH = 300;

interface Finding {
  readonly passed: boolean;
  readonly line: string;
}

/** Runs every probe of every configured source, and checks Redis and the keys file. True if all of them passed. */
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
    if (deployment.simulated) print('Checking the sandbox. To check real sources, pass --live or set SOURCES.\n');
    const { store, redis } = await openStore(runtime);
    const sources = createSourceSet(runtime, store, deployment.sources);

    const findings: Finding[] = [];
    for (const pending of sources.enabled.map(examine)) findings.push(...report(await pending, print));
    findings.push(...report([...redis, ...examineKeys(runtime.settings)], print));
    await sources.close();
    await store.close();

    const failed = findings.filter(({ passed }) => !passed).length;
    print(`\n${findings.length - failed} passed, ${failed} failed`);
    return failed === 0;
  } finally {
    await deployment.close();
  }
}

function finding(subject: string, check: string, problem: string | null): Finding {
  return { passed: problem === null, line: `${subject.padEnd(18)} ${check}${problem === null ? '' : `: ${problem}`}` };
}

function report(findings: Finding[], print: (line: string) => void): Finding[] {
  for (const { passed, line } of findings) print(`${passed ? 'pass' : 'FAIL'}  ${line}`);
  return findings;
}

/** One probe at a time, to stay inside the smallest plan's limits. */
async function examine({ definition, adapter }: EnabledSource): Promise<Finding[]> {
  const findings: Finding[] = [];
  const subject = definition.name.toLowerCase();
  for (const probe of adapter.probes) findings.push(finding(subject, probe.name, await problemWith(probe)));
  return findings;
}

async function problemWith(probe: Probe): Promise<string | null> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  try {
    await probe.run(ownCall(signal));
    return null;
  } catch (error) {
    if (error instanceof GatewayError) return explain(error);
    if (signal.aborted) return `no answer within ${PROBE_TIMEOUT_MS / 1000} s`;
    return cleanText(String(error), MAX_DETAIL_LENGTH) ?? 'failed';
  }
}

/** Clients are not shown the cause, and are sent to this very command. */
function explain({ code, message, cause }: GatewayError): string {
  const detail = typeof cause === 'string' ? ` (${cleanText(cause, MAX_DETAIL_LENGTH)})` : '';
  return `${code}: ${message.replace(/ [^.]*`wickgate doctor`[^.]*\.$/, '')}${detail}`;
}

/** Without its Redis a store keeps to a fraction of each budget, and sound sources would fail their probes. */
async function openStore(runtime: Runtime): Promise<{ store: Store; redis: Finding[] }> {
  const store = await createStore(runtime);
  if (store.status() === 'memory') return { store, redis: [] };
  if (store.status() === 'connected') return { store, redis: [finding('redis', 'connection', null)] };
  const problem = `cannot use the server at REDIS_URL (${store.trouble?.()})`;
  await store.close();
  return { store: createMemoryStore(runtime.clock), redis: [finding('redis', 'connection', problem)] };
}

function examineKeys(settings: Settings): Finding[] {
  try {
    const keys = readKeyFile(settings.get(API_KEYS_FILE));
    return keys.length > 0 ? [finding('keys', 'file', null)] : [];
  } catch (error) {
    if (error instanceof StartupError) return [finding('keys', 'file', error.message)];
    throw error;
  }
}
