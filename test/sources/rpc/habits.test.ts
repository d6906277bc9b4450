import { request } from 'undici';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WALLET_OF_25, WALLET_OF_250 } from '../../../src/sandbox/world/positions.ts';
import { SMALL_ACCOUNT, USDC } from '../../onchain/scene.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { startTestSandbox } from '../../support/sandbox.ts';
import { capsRange, type Habits, KEY, rangeOf, startProxy } from './proxy.ts';

/** Figures that the sandbox keeps from block to block. */
const STATE =
  'tokenId liquidity collectable0Raw collectable1Raw pool { address token0 { symbol } token1 { decimals } }';
const HISTORY = 'createdAt deposited0Raw withdrawn1Raw feesEarned0Raw';
const positions = (fields: string, wallet = SMALL_ACCOUNT) =>
  `{ account(chain: 1, address: "${wallet}") { positions(first: 500) { warnings { code message } nodes { ${fields} } } } }`;
const WHOLE = positions(`${STATE} ${HISTORY}`);
const TOKEN = `{ token(chain: 1, address: "${USDC}") { symbol totalSupply } }`;

describe("a real node's habits", () => {
  let sandbox: Awaited<ReturnType<typeof startTestSandbox>>;
  let truth: object;
  const gatewayAt = (urls: string, env = {}, sources = ['RPC']) =>
    startTestGateway({ sandbox, sources, env: { RPC_URL_ETHEREUM: urls, ...env } });

  async function behind(habits: Habits, env = {}, sources = ['RPC']) {
    const proxy = await startProxy(sandbox.settings.RPC_URL_ETHEREUM, habits);
    return { ...(await gatewayAt(proxy.url, env, sources)), proxy };
  }

  beforeAll(async () => {
    sandbox = await startTestSandbox({ sources: ['RPC', 'LP_INTELLIGENCE'], keepOpen: true });
    const gateway = await startTestGateway({ sandbox, sources: ['RPC'], keepOpen: true });
    truth = await gateway.data(WHOLE);
    await gateway.close();
    expect(truth.account.positions.nodes).toHaveLength(12);
  });
  afterAll(() => sandbox.close());

  it('cost at most 15 requests for 25 positions, and at most three times as many for 250', async () => {
    const counts = [];
    for (const [wallet, count] of [
      [WALLET_OF_25, 25],
      [WALLET_OF_250, 250],
    ]) {
      const { data, proxy } = await behind({});
      const { account } = await data(positions(`${STATE} ${HISTORY} amount0 amount1 inRange`, wallet));
      expect(account.positions.nodes).toHaveLength(count);
      counts.push(proxy.requests.length);
    }
    expect(counts[0]).toBeLessThanOrEqual(15);
    expect(counts[1]).toBeLessThanOrEqual(3 * counts[0]);
  });

  it('include a stated cap on blocks, which is refused only once for each search', async () => {
    const error = { code: -32_614, message: 'eth_getLogs is limited to a 250,000 range' };
    const { data, proxy } = await behind(capsRange(250_000, error));
    expect(await data(WHOLE)).toEqual(truth);
    expect(
      proxy
        .calls('eth_getLogs')
        .map(rangeOf)
        .filter((blocks) => blocks > 250_000),
    ).toHaveLength(1);
  });

  it.each([
    ['without a figure', capsRange(90_000, { code: -32_000, message: 'Block range is too large' })],
    ['in unknown words', capsRange(90_000, { code: -32_005, message: 'limit exceeded' })],
    ['as a string', capsRange(100_000, 'ranges over 100000 blocks are not supported')],
    [
      'in plain text',
      {
        request: (calls) =>
          calls.some((call) => rangeOf(call) > 1e5) ? { status: 400, text: 'range too wide' } : undefined,
      },
    ],
    [
      'as a page of HTML',
      {
        request: (calls) =>
          calls.some((call) => rangeOf(call) > 1e5) ? { status: 413, text: '<h1>413</h1>' } : undefined,
      },
    ],
  ])('include a cap on blocks %s', async (_, habits) => {
    expect(await (await behind(habits)).data(WHOLE)).toEqual(truth);
  });

  it('include a cap on results', async () => {
    const { data } = await behind({
      async call(message, forward) {
        const reply = await forward(message);
        const error = { code: -32_005, message: 'query returned more than 3 results' };
        return message.method === 'eth_getLogs' && reply.result?.length > 3 ? { error } : reply;
      },
    });
    expect(await data(WHOLE)).toEqual(truth);
  });

  const refusal = (code: number, message: string) => ({ jsonrpc: '2.0', id: null, error: { code, message } });
  it.each([
    [2, () => ({ body: refusal(-32_014, 'maximum 2 calls in 1 batch') })],
    [2, () => ({ status: 413, text: 'Payload Too Large' })],
    [
      3,
      (calls) => ({
        status: 500,
        body: calls.map(({ id }) => ({ ...refusal(31, 'Batch of more than 3 requests'), id })),
      }),
    ],
    [1, () => ({ body: refusal(-32_600, 'invalid request') })],
  ])('include a cap of %i calls in a batch', async (cap, refuse) => {
    const { data, proxy } = await behind({ request: (calls) => (calls.length > cap ? refuse(calls) : undefined) });
    expect(await data(WHOLE)).toEqual(truth);
    expect(proxy.requests.filter(({ length }) => length > cap).length).toBeLessThanOrEqual(2);
  });

  it('include a rate limit inside HTTP 200, for a whole request or for one member, and a member left out', async () => {
    const error = { code: -32_016, message: 'over rate limit' };
    const left = { eth_getLogs: 1, eth_call: 1, dropped: 1 };
    const { data } = await behind({
      call: ({ method }) => (method in left && left[method]-- > 0 ? { error } : undefined),
      request: async (calls, proceed) =>
        calls.length > 1 && left.dropped-- > 0 ? { body: (await proceed()).body.slice(1) } : undefined,
    });
    expect(await data(WHOLE)).toEqual(truth);
    expect(Math.max(...Object.values(left))).toBeLessThan(0);
  });

  it('include a passing failure of a whole batch, which teaches no cap', async () => {
    let failures = 1;
    const { data, proxy } = await behind({
      request: (calls) =>
        calls.length > 1 && failures-- > 0 ? { body: refusal(-32_603, 'internal error') } : undefined,
    });
    expect(await data(WHOLE)).toEqual(truth);
    expect(proxy.requests.filter(({ length }) => length > 1).length).toBeGreaterThan(1);
  });

  it('include a lasting rate limit, which is an error and not an empty list', async () => {
    const { error } = await behind(
      { call: () => ({ error: { code: 429, message: 'slow down' } }) },
      { UPSTREAM_RETRIES: '0' },
    );
    expect(await error(WHOLE)).toMatchObject({ code: 'UPSTREAM_RATE_LIMITED', source: 'RPC', retryable: true });
  });

  it('include a cap on gas, no block hashes in calls, no finalized block and no times in logs', async () => {
    const { data } = await behind({
      async call(message, forward) {
        const [first, block] = message.params;
        if (block?.blockHash || first === 'finalized')
          return { error: { code: -32_602, message: 'invalid argument 1' } };
        if (first?.data?.length > 4000) return { error: { code: -32_000, message: 'out of gas' } };
        if (message.method !== 'eth_getLogs') return undefined;
        return { result: (await forward(message)).result.map((log) => ({ ...log, blockTimestamp: '0x0' })) };
      },
    });
    expect(await data(WHOLE)).toEqual(truth);
  });

  const pruned = (): Habits => {
    const firstKept = sandbox.world.blockAt(sandbox.world.positions[0].pool.chain, Date.now()) - 100;
    const error = { code: 4444, message: 'pruned history unavailable' };
    return {
      call: (message) => (rangeOf(message) > 0 && message.params[0].fromBlock < firstKept ? { error } : undefined),
    };
  };

  it('include no old logs, which costs the sums and nothing else, with the reason', async () => {
    const { query } = await behind(pruned());
    const { data, errors } = await query(WHOLE);
    const blank = { createdAt: null, deposited0Raw: null, withdrawn1Raw: null, feesEarned0Raw: null };
    expect(data.account.positions).toEqual({
      warnings: [],
      nodes: truth.account.positions.nodes.map((node) => ({ ...node, ...blank })),
    });
    expect(errors).toHaveLength(4 * 3);
    expect(errors[0]).toMatchObject({
      message: expect.stringMatching(/history cannot be read whole.*older history.*RPC_URL_ETHEREUM/),
      extensions: { code: 'UPSTREAM_DENIED' },
    });
  });

  it("are made up for by another source's list of ids, which the chain confirms", async () => {
    const { data, proxy } = await behind(pruned(), {}, ['RPC', 'LP_INTELLIGENCE']);
    const { nodes } = (await data(positions('tokenId liquidity'))).account.positions;
    expect(nodes).toEqual(truth.account.positions.nodes.map(({ tokenId, liquidity }) => ({ tokenId, liquidity })));
    // The selector of `nextTokenId`, with which the last resort begins.
    expect(JSON.stringify(proxy.calls('eth_call'))).not.toContain('75794a3c');
  });

  it('fail over to the next URL, which is then asked first, also for logs that the first lacks', async () => {
    const dead = await startProxy('', { request: () => ({ status: 503, text: 'down' }) });
    const recent = await startProxy(sandbox.settings.RPC_URL_ETHEREUM, pruned());
    const { data } = await gatewayAt([dead.url, recent.url, sandbox.settings.RPC_URL_ETHEREUM].join(), {
      UPSTREAM_RETRIES: '0',
    });
    expect(await data(WHOLE)).toEqual(truth);
    expect(dead.requests).toHaveLength(1);
  });

  it("name the setting when the node is another chain's, and use nothing that it said", async () => {
    const { query, logs } = await gatewayAt(sandbox.settings.RPC_URL_BASE);
    const { data, errors } = await query(TOKEN);
    expect(data.token).toBeNull();
    expect(logs.join('')).toContain('A node is of another chain');
    expect(errors[0].message).toMatch(/^RPC_URL_ETHEREUM leads to a node of Base \(chain id 8453\), not of Ethereum/);
  });

  it.each([
    (url) => ({ body: refusal(-32_000, `upstream ${url} failed for key ${KEY}`) }),
    (url) => ({ status: 401, text: `bad key in ${url}` }),
    (url) => ({ status: 502, body: { error: `no route to ${url}` } }),
    () => ({ body: [1, 2].map((id) => ({ id, result: { [KEY]: KEY } })) }),
  ])('never bring the key in the URL to a client, the log or a metric (%#)', async (reply) => {
    const { query, proxy, logs, url } = await behind(
      { request: () => reply(proxy.url) },
      { LOG_LEVEL: 'debug', UPSTREAM_RETRIES: '0' },
    );
    const answers = [await query(TOKEN), await query('{ sources { source quotas { name } } }')];
    expect(answers[0].errors[0].extensions.code).toMatch(/^UPSTREAM_/);
    expect(answers[1].errors).toBeUndefined();
    const metrics = await (await request(`${url}/metrics`)).body.text();
    expect(metrics).toMatch(/source="RPC"/i);
    expect(JSON.stringify([answers, logs, metrics])).not.toMatch(new RegExp(`${KEY}|${new URL(proxy.url).host}`));
  });
});
