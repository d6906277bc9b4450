import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';
import { connect } from '../support/gateway.ts';
import { scratchFolder, spawnCli } from '../support/process.ts';
import { startTestSandbox } from '../support/sandbox.ts';

describe('wickgate', () => {
  it('serves the sandbox with the settings of a UTF-16 .env, and drains on SIGTERM', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, '.env'), Buffer.from('\ufeffPORT = "0"\r\nPROT=1\r\n', 'utf16le'));
    const cli = spawnCli([], {}, folder);
    const client = connect(await cli.listening());
    expect(cli.output.stdout).toMatch(/made up[\s\S]*binance, bybit/);
    expect(cli.output.stderr).toBe('wickgate: .env sets PROT, which is not a setting of Wickgate.\n');

    const live = client.subscribe(
      'subscription { candleUpdates(market: "binance:BTC/USDT", interval: MINUTE_1) { kind } }',
    );
    await expect.poll(() => live.messages.map(({ candleUpdates }) => candleUpdates.kind)).toContain('LIVE');

    cli.child.kill('SIGTERM');
    expect((await cli.exited).code).toBe(0);
    await expect.poll(() => live.errors[0]?.code).toBe(1001);
  });

  it('finishes a running query before it exits', async () => {
    const sandbox = await startTestSandbox({ sources: ['BINANCE'] });
    const cli = spawnCli([], { ...sandbox.settings, PORT: '0' });
    const origin = await cli.listening();
    sandbox.vendor('BINANCE').override(async ({ path }) => {
      if (!path.endsWith('klines') || cli.child.killed) return;
      cli.child.kill('SIGTERM');
      await expect
        .poll(() =>
          fetch(`${origin}/readyz`).then(
            ({ ok }) => ok,
            () => false,
          ),
        )
        .toBe(false);
    });
    const { candles } = await connect(origin).data(
      '{ candles(market: "binance:ETH/USDT", interval: DAY_1, last: 3) { nodes { close } } }',
    );
    expect(candles.nodes).toHaveLength(3);
    expect((await cli.exited).code).toBe(0);
  });

  it.each([
    [[], { PORT: 'eighty' }, /^wickgate: PORT must be .*"eighty"\.\n$/],
    [['--sandbox', '--live'], {}, /^wickgate: Pass --sandbox or --live, not both.*\n$/],
    [['--liv'], {}, /^wickgate: Unknown option "liv".*\n$/],
    [['doctor', '--record'], {}, /^wickgate: --record needs a folder.*\n$/],
    [['cache', 'drop'], {}, /^wickgate: Name the market.*\n$/],
    [['start'], {}, /^wickgate: Unknown command "start".*\n$/],
  ])('stops on %j with %j and one line', async (args, env, line) => {
    expect(await spawnCli(args, env).exited).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(line) });
  });

  it('names a port that is in use', async () => {
    const { port } = new URL((await startTestSandbox({ sources: ['BINANCE'] })).vendor('BINANCE').origin);
    const { code, stderr } = await spawnCli([], { PORT: port }).exited;
    expect([code, stderr]).toEqual([1, expect.stringMatching(new RegExp(`^wickgate: .*${port}.* in use.*PORT.*\n$`))]);
  });

  it('prints its version', async () => {
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await spawnCli(['--version']).exited).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  });
});

describe('wickgate doctor', () => {
  it('passes every source of the sandbox', async () => {
    const { code, stdout } = await spawnCli(['doctor']).exited;
    expect(stdout).not.toContain('FAIL');
    for (const name of SOURCE_NAMES) expect(stdout).toMatch(new RegExp(`pass  ${name.toLowerCase()} +(?! |clock)`));
    expect(code).toBe(0);
  });

  it('names the field that did not match, and a key that is refused', async () => {
    const sandbox = await startTestSandbox({ sources: ['BINANCE', 'HYDRIC'] });
    sandbox.vendor('BINANCE').fail({ body: { symbols: 'none' } }, { path: 'exchangeInfo' });
    const { code, stdout } = await spawnCli(['doctor'], { ...sandbox.settings, HYDRIC_API_KEY: 'canary-wrong' }).exited;
    expect(stdout).toMatch(/FAIL {2}binance .*UPSTREAM_BAD_RESPONSE.*symbols/);
    expect(stdout).toMatch(/FAIL {2}hydric .*UPSTREAM_DENIED.*HYDRIC_API_KEY/);
    expect(stdout).not.toContain('canary');
    expect(code).toBe(1);
  });
});
