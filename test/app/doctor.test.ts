import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { doctor } from '../../src/app/doctor.ts';
import { temporaryKeys } from '../server/test-server.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { startTestSandbox } from '../support/sandbox.ts';

async function examine(env, folder?) {
  const lines = [];
  const passed = await doctor({ SOURCES: 'binance', ...env }, undefined, (line) => lines.push(line), folder);
  return { passed, lines, failures: lines.filter((line) => line.startsWith('FAIL')) };
}

it('the doctor fails a damaged keys file, and does not send its reader to the doctor', async () => {
  const sandbox = await startTestSandbox({ sources: ['BINANCE'] });
  sandbox.vendor('BINANCE').fail('html', { path: 'exchangeInfo' });
  const keys = temporaryKeys();
  writeFileSync(keys.path, '{');
  expect(await examine({ ...sandbox.settings, API_KEYS_FILE: keys.path })).toMatchObject({
    passed: false,
    failures: [expect.stringMatching(/markets: .* is not JSON\.$/), expect.stringMatching(/keys +file: .* is damaged/)],
  });
});

it("the doctor shows a vendor's clock, and calls a route without rows unproved, neither of which fails it", async () => {
  const sandbox = await startTestSandbox({ sources: ['LP_INTELLIGENCE'], clockOffsetMs: -90_000 });
  sandbox.vendor('LP_INTELLIGENCE').override((request, proceed) => {
    if (!request.path.includes('positions')) return undefined;
    const emptied = Object.entries(proceed().body).map(([name, value]) => [name, Array.isArray(value) ? [] : value]);
    return { body: Object.fromEntries(emptied) };
  });
  const { passed, lines } = await examine({ ...sandbox.settings, API_KEYS_FILE: temporaryKeys().path });
  expect(lines).toContainEqual(expect.stringMatching(/^unproved +lp_intelligence +positions/));
  expect(lines).toContainEqual(expect.stringMatching(/^note +lp_intelligence +clock: offset -9\d\.\d s.* behind/));
  expect(passed).toBe(true);
});

it('the doctor records replies with their digits, and without keys, secret paths or cookies', async () => {
  const sandbox = await startTestSandbox({ sources: ['HYDRIC'] });
  const vendor = sandbox.vendor('HYDRIC');
  const text = `{"n":1.10000000000000000000001,"key":"${vendor.apiKey}","path":"/canary9/x","receivedKey":"canary…"}`;
  vendor.fail({ status: 400, text, headers: { 'set-cookie': 'canary', 'x-echo': vendor.apiKey } });
  const keys = temporaryKeys().path;
  const folder = join(dirname(keys), 'replies');
  const env = { ...sandbox.settings, HYDRIC_BASE_URL: `${vendor.origin}/canary9`, API_KEYS_FILE: keys };
  await examine(env, folder);
  const saved = readdirSync(join(folder, 'hydric')).map((name) => readFileSync(join(folder, 'hydric', name), 'utf8'));
  expect(saved).toHaveLength(vendor.requests.length);
  expect(JSON.parse(saved[0])).toMatchObject({ source: 'HYDRIC', status: 400, body: { key: '[redacted]' } });
  expect(saved[0]).toContain('1.10000000000000000000001');
  expect(saved.join() + readFileSync(join(folder, 'doctor.txt'))).not.toContain('canary');
  await expect(examine(env, join(folder, 'doctor.txt'))).rejects.toThrow('Give --record another folder');
});

describeWithRedis('the doctor', () => {
  it('says why Redis cannot be used, and probes the sources with their whole budgets', async () => {
    const { settings } = await startTestSandbox({ sources: ['BINANCE'] });
    const { url } = await startRedis({ password: 'right' });
    const env = { ...settings, API_KEYS_FILE: temporaryKeys().path, BINANCE_REQUESTS_PER_MINUTE: '8' };
    const { failures } = await examine({ ...env, REDIS_URL: url.replace('right', 'canary') });
    expect(failures).toEqual([expect.stringMatching(/redis +connection: .*WRONGPASS/)]);
    expect(failures[0]).not.toContain('canary');
  });
});
