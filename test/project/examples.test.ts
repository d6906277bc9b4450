import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getOperationAST, parse } from 'graphql';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { shiftedClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

function filesIn(folder: string, ending: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

const examples = filesIn('schema/operations', '.graphql').map((path) => [path, readFileSync(path, 'utf8')]);
const inDocs = ['README.md', ...filesIn('docs', '.md')].flatMap((path) =>
  [...readFileSync(path, 'utf8').matchAll(/^```graphql\n(.*?)^```/gms)].map(([, text], i) => [
    `${path} #${i + 1}`,
    text,
  ]),
);

describe('against the sandbox', () => {
  const clock = shiftedClock();
  let gateway: Awaited<ReturnType<typeof startTestGateway>>;
  beforeAll(async () => {
    gateway = await startTestGateway({ clock, keepOpen: true });
  });
  afterAll(() => gateway.close());

  it.each([...examples, ...inDocs])('%s runs and gives data', async (_, source) => {
    if (getOperationAST(parse(source))?.operation !== 'subscription') {
      expect(Object.values(await gateway.data(source))).not.toContain(null);
      return;
    }
    const subscription = gateway.subscribe(source);
    // Time is hurried along, so that the next poll finds a new swap or transfer.
    const arrivals = () => clock.jump(5000) ?? subscription.messages.length + subscription.errors.length;
    await expect.poll(arrivals, { timeout: 50_000, interval: 200 }).toBeGreaterThan(0);
    subscription.stop();
    expect(subscription.errors).toEqual([]);
  });
});
