import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { doctor } from '../../src/app/doctor.ts';
import { temporaryKeys } from '../server/test-server.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { startTestSandbox } from '../support/sandbox.ts';

async function examine(env) {
  const lines = [];
  const passed = await doctor({ SOURCES: 'binance', ...env }, undefined, (line) => lines.push(line));
  return { passed, failures: lines.filter((line) => line.startsWith('FAIL')) };
}

it('the doctor fails a damaged keys file, and does not send its reader to the doctor', async () => {
  const sandbox = await startTestSandbox({ sources: ['BINANCE'] });
  sandbox.vendor('BINANCE').fail('html', { path: 'exchangeInfo' });
  const keys = temporaryKeys();
  writeFileSync(keys.path, '{');
  expect(await examine({ ...sandbox.settings, API_KEYS_FILE: keys.path })).toEqual({
    passed: false,
    failures: [expect.stringMatching(/markets: .* is not JSON\.$/), expect.stringMatching(/keys +file: .* is damaged/)],
  });
});

describeWithRedis('the doctor', () => {
  it('says why Redis cannot be used, and probes the sources with their whole budgets', async () => {
    const { settings } = await startTestSandbox({ sources: ['BINANCE'] });
    const { url } = await startRedis({ password: 'right' });
    const env = { ...settings, API_KEYS_FILE: temporaryKeys().path, BINANCE_REQUESTS_PER_MINUTE: '5' };
    const { failures } = await examine({ ...env, REDIS_URL: url.replace('right', 'canary') });
    expect(failures).toEqual([expect.stringMatching(/redis +connection: .*WRONGPASS/)]);
    expect(failures[0]).not.toContain('canary');
  });
});
