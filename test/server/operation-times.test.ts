import fc from 'fast-check';
import { Histogram, Registry } from 'prom-client';
import { expect, it } from 'vitest';
import { createOperationTimes } from '../../src/server/operation-times.ts';

it("writes what prom-client's histogram writes", async () => {
  const buckets = [0.005, 0.1, 1];
  const registry = new Registry();
  const help = 'Time to answer, or to start a subscription.';
  const theirs = new Histogram({
    name: 'wickgate_operation_duration_seconds',
    help,
    buckets,
    labelNames: ['type'],
    registers: [registry],
  });
  const ours = createOperationTimes(buckets);
  const samples = fc.tuple(fc.constantFrom('query', 'refused'), fc.constantFrom(0, 0.005, 0.006, 0.5, 1, 40));
  for (const [type, seconds] of fc.sample(samples, { seed: 1, numRuns: 100 })) {
    theirs.observe({ type }, seconds);
    ours.observe(type, seconds);
  }
  expect(ours.text()).toBe(await registry.metrics());
});
