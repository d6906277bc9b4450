import { afterAll, beforeAll, expect, it } from 'vitest';
import { capsRange, type Habits, rangeOf, startProxy } from '../sources/rpc/proxy.ts';
import { describeWithChain } from '../support/requirements.ts';
import { quantity } from './anvil.ts';
import { gatewayAt } from './gateway.ts';
import { DAI, startUniswap, TRADER, type Uniswap, WETH } from './uniswap.ts';

const ALICE = `0x${'a1'.repeat(20)}`;
const ONE = 10n ** 18n;
const word = (value: bigint) => `0x${value.toString(16).padStart(64, '0')}`;
const list = (fields: string) =>
  `{ account(chain: 1, address: "${ALICE}") { positions { warnings { code message } nodes { ${fields} } } } }`;
const FEES = '{ position(chain: 1, protocol: "uniswap-v3", tokenId: "1") { feesEarned0Raw } }';

describeWithChain("Uniswap's own contracts behind an imperfect node", () => {
  let chain: Uniswap;
  const made = {};

  async function behind(habits: Habits, env = {}) {
    const proxy = await startProxy(chain.url, habits);
    return { ...(await gatewayAt(proxy.url, { env })), proxy };
  }

  beforeAll(async () => {
    chain = await startUniswap();
    await chain.fund(ALICE);
    const v4 = await chain.v4Pool(DAI, WETH, 3000, 60, 0);
    made.pool = await chain.v3Pool(DAI, WETH, 3000, 0);
    made.v3 = await made.pool.mint(ALICE, -600, 600, [100n * ONE, 100n * ONE]);
    made.old = await v4.mint(ALICE, -600, 600, ONE);
    await chain.rpc('anvil_mine', quantity(220));
    made.recent = await v4.mint(ALICE, -600, 600, ONE);
    // As on a real chain, there are then too many NFTs to ask for the owner of each.
    for (let slot = 0; slot < 20; slot++) {
      const place = [chain.v4Manager.address, quantity(slot)];
      if ((await chain.rpc('eth_getStorageAt', ...place, 'latest')) === word(3n))
        await chain.rpc('anvil_setStorageAt', ...place, word(10n ** 6n));
    }
    await made.pool.swap(true, ONE);
    [made.fees] = await chain.gainOf(ALICE, [DAI], () => made.v3.collect(ALICE));
    // Moves the chain on without touching the pool.
    await chain.token(DAI).send(TRADER, 'mint', [TRADER, 1n]);
  });
  afterAll(() => chain?.close());

  it('say how far a bounded search went and what it found, and go further when asked again', async () => {
    const cap = capsRange(10, {
      code: -32_600,
      message: 'You can make eth_getLogs requests with up to a 10 block range',
    });
    const { data } = await behind(cap, { RPC_LOG_SEARCH_REQUESTS: '4' });
    const head = await chain.head();
    const { positions } = (await data(list('tokenId'))).account;
    const message = expect.stringContaining(
      `Found 1 of 2 Uniswap v4 positions. The logs were searched from block ${head} back to block ${head - 149}.`,
    );
    expect(positions).toEqual({
      nodes: [{ tokenId: '2' }, { tokenId: '1' }],
      warnings: [{ code: 'SCAN_LIMIT', message }],
    });
    expect(await data('{ position(chain: 1, protocol: "uniswap-v4", tokenId: "1") { liquidity } }')).toEqual({
      position: { liquidity: `${ONE}` },
    });
    expect((await data(list('tokenId'))).account.positions).toMatchObject({ nodes: { length: 3 }, warnings: [] });

    const { query } = await behind(cap, { RPC_LOG_SEARCH_REQUESTS: '4' });
    const first = await query(FEES);
    expect(first.data.position.feesEarned0Raw).toBeNull();
    expect(first.errors[0]).toMatchObject({
      message: expect.stringContaining('back to block'),
      extensions: { code: 'LIMIT_EXCEEDED' },
    });
    await expect.poll(async () => (await query(FEES)).data.position.feesEarned0Raw).toBe(`${made.fees}`);
  });

  /** For its next few ranges of logs, it lacks the block of the `Collect` and says nothing. */
  async function lagging(times: number, byHash: object | undefined) {
    const lastKnown = (await chain.head()) - 2;
    const state = { left: times };
    const habits: Habits = {
      call(message, forward) {
        const [filter] = message.params;
        if (message.method !== 'eth_getLogs' || !Array.isArray(filter.topics[0]) || state.left <= 0) return undefined;
        if (rangeOf(message) === 0) return byHash;
        state.left--;
        return forward({ ...message, params: [{ ...filter, toBlock: quantity(lastKnown) }] });
      },
    };
    return { ...(await behind(habits)), state };
  }

  it.each([
    ['refuses the hash of the block', { error: { code: -32_000, message: 'unknown block' } }],
    ['shows its lag in no way', { result: [] }],
  ])('wait for a lagging node that %s', async (_, byHash) => {
    const { data, state } = await lagging(1, byHash);
    expect((await data(FEES)).position.feesEarned0Raw).toBe(`${made.fees}`);
    expect(state.left).toBe(0);
  });

  it('give an error, not a smaller sum, when the node stays behind', async () => {
    const { data, errors } = await (await lagging(100, { result: [] })).query(FEES);
    expect(data.position.feesEarned0Raw).toBeNull();
    expect(errors[0].extensions).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryable: true });
  });

  it('start again at the new head when a reorganisation drops the block that is being read', () =>
    chain.onSnapshot(async () => {
      const query = list('amount0Raw collectable0Raw pool { tick } provenance { indexedToBlock }');
      const beforeSwap = await chain.rpc('evm_snapshot');
      await made.pool.swap(true, ONE);
      let calls = 0;
      const { data } = await behind({
        async request(messages) {
          if (messages[0].method !== 'eth_call' || ++calls !== 3) return undefined;
          await chain.rpc('evm_revert', beforeSwap);
          await made.pool.swap(false, 2n * ONE);
          return undefined;
        },
      });
      expect(await data(query)).toEqual(await (await gatewayAt(chain.url)).data(query));
    }));

  it('take all figures from one block while the chain moves on, and wait for a node that lacks it', () =>
    chain.onSnapshot(async () => {
      const query = list('amount0Raw collectable0Raw feesEarned0Raw pool { tick } provenance { indexedToBlock }');
      const before = await (await gatewayAt(chain.url)).data(query);
      let calls = 0;
      const { data } = await behind({
        async request(messages) {
          if (messages[0].method !== 'eth_call') return undefined;
          if (++calls === 1) return { body: { id: 1, error: { code: -32_000, message: 'header not found' } } };
          if (calls === 2) await made.pool.swap(true, ONE);
          return undefined;
        },
      });
      expect(await data(query)).toEqual(before);
      expect(await (await gatewayAt(chain.url)).data(query)).not.toEqual(before);
    }));
});
