import type { Runtime } from '../config/runtime.ts';
import { API_KEYS_FILE } from '../config/server-settings.ts';
import { type Environment, type Settings, StartupError } from '../config/setting.ts';
import { systemClock } from '../domain/clock.ts';
import { readKeyFile } from '../server/auth/keys/key-file.ts';
import { createMetrics } from '../server/metrics.ts';
import { createSourceSet } from '../sources/source-set.ts';
import { createStore } from '../store/index.ts';
import { createMemoryStore } from '../store/memory-store.ts';
import type { Store } from '../store/store.ts';
import { createRedactor } from '../upstream/redaction.ts';
import { type Deployment, openDeployment } from './deployment.ts';
import { type Recording, startRecording } from './recording.ts';
import { createRuntime } from './runtime.ts';
import { secretsOf } from './secrets.ts';
import { checkSource, type Finding } from './source-checks.ts';
import type { Mode } from './source-choice.ts';

/**
 * Runs every probe of every configured source, and checks Redis and the keys file. True if none of them failed. With a
 * folder, it also saves there what the vendors sent.
 */
export async function doctor(
  env: Environment,
  mode: Mode | undefined,
  print: (line: string) => void,
  recordTo?: string,
): Promise<boolean> {
  const deployment = await openDeployment(env, mode);
  try {
    const recording = recordTo === undefined ? undefined : startRecording(recordTo, secretsOf(deployment.environment));
    if (deployment.simulated) print('Checking the sandbox. To check real sources, pass --live or set SOURCES.\n');
    const findings = await examine(deployment, recording, (finding) => print(lineOf(finding)));
    print(`\n${summaryOf(findings)}`);
    const saved = recording?.finish(`${findings.map(lineOf).join('\n')}\n`);
    if (recording) print(`Saved ${saved} replies in ${recordTo}, without keys. Read them before you pass them on.`);
    return findings.every(({ verdict }) => verdict !== 'FAIL');
  } finally {
    await deployment.close();
  }
}

async function examine(
  deployment: Deployment,
  recorder: Recording | undefined,
  report: (finding: Finding) => void,
): Promise<Finding[]> {
  // The findings are the output; log lines between them would only repeat them. There is no other caller.
  const environment = { LOG_LEVEL: 'silent', ...deployment.environment, UPSTREAM_FAIR_SHARES: 'false' };
  const options = { ...deployment, environment, clock: systemClock, meter: createMetrics().meter };
  const runtime: Runtime = { ...createRuntime(options), recorder };
  const { everywhere: redact } = createRedactor(secretsOf(environment));
  const { store, redis } = await openStore(runtime);
  const findings: Finding[] = [];
  try {
    const sources = createSourceSet(runtime, store, deployment.sources);
    const ofSources = sources.enabled.map((source) => checkSource(runtime, source, redact));
    for (const pending of [...ofSources, redis, checkKeys(runtime.settings)]) {
      for (const finding of await pending) {
        findings.push(finding);
        report(finding);
      }
    }
    await sources.close();
    return findings;
  } finally {
    await store.close();
  }
}

function lineOf({ verdict, subject, check, detail }: Finding): string {
  return `${verdict}  ${subject.padEnd(18)} ${check}${detail === undefined ? '' : `: ${detail}`}`;
}

function summaryOf(findings: readonly Finding[]): string {
  const count = (wanted: Finding['verdict']): number => findings.filter(({ verdict }) => verdict === wanted).length;
  return `${count('pass')} passed, ${count('FAIL')} failed${count('unproved') > 0 ? `, ${count('unproved')} unproved` : ''}`;
}

/** Without its Redis a store keeps to a fraction of each budget, and sound sources would fail their probes. */
async function openStore(runtime: Runtime): Promise<{ store: Store; redis: Finding[] }> {
  const check = { subject: 'redis', check: 'connection' };
  let detail: string;
  try {
    const store = await createStore(runtime);
    if (store.status() === 'memory') return { store, redis: [] };
    if (store.status() === 'connected') return { store, redis: [{ ...check, verdict: 'pass' }] };
    detail = `cannot use the server at REDIS_URL (${store.lastFailure?.()})`;
    await store.close();
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    detail = error.message;
  }
  return { store: createMemoryStore(runtime.clock), redis: [{ ...check, verdict: 'FAIL', detail }] };
}

function checkKeys(settings: Settings): Finding[] {
  const check = { subject: 'keys', check: 'file' };
  try {
    return readKeyFile(settings.get(API_KEYS_FILE)).length > 0 ? [{ ...check, verdict: 'pass' }] : [];
  } catch (error) {
    if (error instanceof StartupError) return [{ ...check, verdict: 'FAIL', detail: error.message }];
    throw error;
  }
}
