import { readdirSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { request } from 'undici';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { FAULTS, type Fault } from '../../src/sandbox/faults.ts';
import { SOURCE_DEFINITIONS } from '../../src/sources/registry.ts';
import { shiftedClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { testCall } from '../support/runtime.ts';
import { startTestSandbox } from '../support/sandbox.ts';

type Failure = Fault | 'echoed-key';

const CODES: Record<Failure, string> = {
  hang: 'UPSTREAM_UNAVAILABLE',
  reset: 'UPSTREAM_UNAVAILABLE',
  'dead-connection': 'UPSTREAM_UNAVAILABLE',
  'truncated-body': 'UPSTREAM_UNAVAILABLE',
  html: 'UPSTREAM_BAD_RESPONSE',
  'bad-gzip': 'UPSTREAM_BAD_RESPONSE',
  'gzip-bomb': 'UPSTREAM_BAD_RESPONSE',
  'rate-limit': 'UPSTREAM_RATE_LIMITED',
  'server-error': 'UPSTREAM_UNAVAILABLE',
  'echoed-key': 'UPSTREAM_DENIED',
};
const FAILURES = [...Object.keys(FAULTS), 'echoed-key'] as Failure[];

// Making a world costs more than a case does, so the cases share one. Each has a gateway of its own.
const clock = shiftedClock(Date.now());
let sandbox: Awaited<ReturnType<typeof startTestSandbox>>;
beforeAll(async () => {
  sandbox = await startTestSandbox({ clock, keepOpen: true });
  return () => sandbox.close();
});

/** A cold gateway with a canary key for every source that takes one, whose vendors all fail in this way. */
async function startFailing(definitions: typeof SOURCE_DEFINITIONS, failure: Failure) {
  const sources = definitions.map(({ name }) => name);
  const keyed = definitions.filter(({ key }) => key !== 'none');
  const env = Object.fromEntries(keyed.map(({ name }) => [`${name}_API_KEY`, sandbox.vendor(name).apiKey]));

  // Backoffs and pauses pass quickly. Time-outs do only under a hang, so that a slow machine cannot cause one.
  let hurriedUpToMs = failure === 'hang' ? Number.POSITIVE_INFINITY : 4000;
  const after = (ms, task) => clock.after(ms <= hurriedUpToMs ? ms / 100 : ms, task);
  const gateway = await startTestGateway({
    sandbox,
    sources,
    clock: { now: clock.now, after },
    env: { ...env, LOG_LEVEL: 'debug', OPERATION_TIMEOUT_MS: '6000000', UPSTREAM_MAX_REPLY_MB: '2' },
  });
  const cures = sources.map((name) =>
    sandbox.vendor(name).override(({ origin, headers }) => {
      if (failure !== 'echoed-key') return failure;
      const said = `${Object.values(headers).filter((value) => value.includes('canary'))} is not valid at ${origin}`;
      return { status: 401, body: { message: said, detail: said, error: said, msg: said } };
    }),
  );
  for (const cure of cures) onTestFinished(() => void cure());

  return {
    gateway,
    /** Ends the failure, and skips the rest of any pause that the vendor or the breaker has called for. */
    cure() {
      hurriedUpToMs = 0;
      clock.jump(61_000);
      for (const cure of cures) cure();
    },
    async expectNoLeak(responses: unknown) {
      const metrics = await (await request(`${gateway.url}/metrics`)).body.text();
      expect(metrics).toContain(CODES[failure]);
      expect(gateway.logs.join('')).toContain('An upstream request failed');
      const shown = inspect(responses, { depth: 20, maxArrayLength: null });
      expect([shown, metrics, ...gateway.logs].join('\n')).not.toContain('canary');
      for (const name of sources) expect(shown).not.toContain(new URL(sandbox.vendor(name).origin).host);
    },
  };
}

describe.each(SOURCE_DEFINITIONS.map((definition) => [definition.name, definition]))('%s', (name, definition) => {
  it.each(FAILURES)('under %s gives coded errors, leaks no key, and recovers', async (failure) => {
    const { gateway, cure, expectNoLeak } = await startFailing([definition], failure);
    const { adapter, client } = gateway.services.sources.get(name);
    // These faults are HTTP's, so a socket is probed only afterwards.
    const probes = adapter.probes.filter((probe) => !/socket/i.test(probe.name));
    expect(probes).not.toEqual([]);

    const results = await Promise.allSettled(probes.map((probe) => probe.run(testCall())));
    // A probe with nothing to ask about, or for a part that is turned off, sends no request. It must not pass.
    expect(results.filter((result) => result.status === 'fulfilled' && result.value.verdict === 'pass')).toEqual([]);
    const errors = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
    expect(errors.length).toBeGreaterThanOrEqual(Math.max(1, probes.length - 1));
    expect(errors.map((error) => error.extensions ?? error)).toMatchObject(
      errors.map(() => ({ code: CODES[failure], source: name })),
    );
    expect(client.health()).toMatch(/DEGRADED|DOWN/);
    await expectNoLeak(errors);

    cure();
    // The very next call must work. They go one by one, since a breaker that has opened lets one request through at first.
    for (const probe of adapter.probes) await probe.run(testCall());
  });
});

it.each(FAILURES)('with every vendor under %s, each example query gets only coded errors', async (failure) => {
  const { gateway, cure, expectNoLeak } = await startFailing(SOURCE_DEFINITIONS, failure);
  const queries = readdirSync('schema/operations')
    .filter((file) => file.endsWith('.graphql'))
    .map((file) => readFileSync(`schema/operations/${file}`, 'utf8'))
    .filter((text) => /^query /m.test(text));
  const responses = await Promise.all(queries.map((query) => gateway.query(query)));
  const codes = new Set(responses.flatMap(({ errors = [] }) => errors.map(({ extensions }) => extensions.code)));
  expect(codes).toContain(CODES[failure]);
  expect([...codes].filter((code) => !code.startsWith('UPSTREAM_'))).toEqual([]);
  await expectNoLeak(responses);

  cure();
  for (const query of queries) await expect.poll(async () => (await gateway.query(query)).errors).toBeUndefined();
});
