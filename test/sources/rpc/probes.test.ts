import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { openSource, startTestSandbox } from '../../support/sandbox.ts';
import { type Habits, rangeOf, startProxy } from './proxy.ts';

/** What doctor learns of the second of two nodes. The first is sound, and must not hide it. */
async function examine(habits: Habits, variable = 'RPC_URL_ETHEREUM') {
  const { settings } = await startTestSandbox({ sources: ['RPC'] });
  const proxy = await startProxy(settings[variable], habits);
  const { adapter } = await openSource('RPC', {
    env: { RPC_URL_ETHEREUM: `${settings.RPC_URL_ETHEREUM},${proxy.url}` },
  });
  const findings = {};
  for (const { name, run } of adapter.probes.filter((probe) => probe.name.startsWith('ethereum-2 '))) {
    findings[name.replace('ethereum-2 ', '')] = await run(testCall()).then(
      ({ verdict, detail }) => `${verdict}: ${detail}`,
      ({ message }) => `fail: ${message}`,
    );
  }
  return findings;
}

describe("doctor's checks of a node", () => {
  it('report its cap on logs and its lack of history', async () => {
    const findings = await examine({
      call(message) {
        if (rangeOf(message) > 2000) return { error: { code: -32_000, message: 'exceed maximum block range: 2000' } };
        const isOld = rangeOf(message) > 0 && message.params[0].fromBlock < 15_537_393;
        return isOld ? { error: { code: 4444, message: 'pruned history unavailable' } } : undefined;
      },
    });
    expect(findings).toEqual({
      'chain id': 'pass: 1',
      'head age': expect.stringMatching(/^pass: block \d+, \d+ s old$/),
      contracts: expect.stringMatching(/^pass/),
      'log range': expect.stringMatching(/^pass: 2000 blocks at a time/),
      history: expect.stringMatching(/^note: it has no logs for block 12369651/),
    });
  });

  it('fail a node that has stopped following the chain', async () => {
    const findings = await examine({
      call: (message, forward) =>
        message.params[0] === 'latest' ? forward({ ...message, params: ['finalized', false] }) : undefined,
    });
    expect(findings['head age']).toMatch(/^fail: Ethereum node 2 is behind .* RPC_URL_ETHEREUM/);
  });

  it("fail another chain's node", async () => {
    expect((await examine({}, 'RPC_URL_BASE'))['chain id']).toMatch(/^fail: RPC_URL_ETHEREUM leads to a node of Base/);
  });
});
