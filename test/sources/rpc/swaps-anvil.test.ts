import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { gatewayAt } from '../../chain/gateway.ts';
import { ETH, startUniswap, TRADER, type Uniswap, USDC, WETH } from '../../chain/uniswap.ts';
import { PAGE_INFO, readAll } from '../../onchain/scene.ts';
import { shiftedClock } from '../../support/clocks.ts';
import { describeWithChain } from '../../support/requirements.ts';
import { startProxy } from './proxy.ts';

const [USD, ONE] = [10n ** 6n, 10n ** 18n];
const FIELDS = 'transactionHash initiator side tokenIn { address } amountInRaw amountOutRaw valueUsd';
const list = ({ address }, fields = FIELDS) => `query ($after: String) {
  pool(chain: 1, address: "${address}") { swaps(first: 3, after: $after) { nodes { ${fields} } ${PAGE_INFO} warnings { code message } } }
}`;
const dollars = (raw) => `${Number(raw) / 1e6}`;

describeWithChain("swaps in Uniswap's own contracts", () => {
  let chain: Uniswap;
  const pools = {};
  const made = {};

  /** Buys or sells ether for dollars, and tells what happened from the trader's balances. */
  async function trade(pool, side, size) {
    const ether = pool.token0 === USDC ? pool.token1 : pool.token0;
    const [paid, got] = side === 'BUY' ? [USDC, ether] : [ether, USDC];
    let transactionHash = '';
    const [loss, gain] = await chain.gainOf(TRADER, [paid, got], async () => {
      ({ transactionHash } = await pool.swap(paid === pool.token0, side === 'BUY' ? size * USD : (size * ONE) / 3000n));
    });
    const amounts = {
      amountInRaw: `${-loss}`,
      amountOutRaw: `${gain}`,
      valueUsd: dollars(side === 'BUY' ? -loss : gain),
    };
    return { transactionHash, initiator: TRADER, side, tokenIn: { address: paid }, ...amounts };
  }

  /** A gateway in front of the chain. `habit` may answer in the node's place. It polls often. */
  async function open(habit = (_call, forward) => forward()) {
    const calls = [];
    const proxy = await startProxy(chain.url, {
      call(message, forward) {
        calls.push(message.method);
        return habit(message, () => forward(message));
      },
    });
    const base = shiftedClock(Date.now());
    const clock = { ...base, after: (delayMs, task) => base.after(task.name === 'pollAndWait' ? 40 : delayMs, task) };
    const gateway = await gatewayAt(proxy.url, { clock });
    /** Lets time pass until the value is as expected. */
    const eventually = (read) => expect.poll(() => base.jump(3000) ?? read(), { interval: 60 });
    return {
      ...gateway,
      calls,
      eventually,
      all: (pool, fields?) => readAll(async (after) => (await gateway.data(list(pool, fields), { after })).pool.swaps),
    };
  }

  const untilLogsOf =
    (lastBlock) =>
    async ({ method }, forward) => {
      if (method !== 'eth_getLogs') return undefined;
      const { result } = await forward();
      return {
        result: result.filter(({ blockNumber }) => Number(blockNumber) <= lastBlock()),
      };
    };

  beforeAll(async () => {
    chain = await startUniswap();
    pools.v2 = await chain.v2Pool(USDC, WETH, 3_000_000n * USD, 1000n * ONE);
    pools.v3 = await chain.v3Pool(USDC, WETH, 3000, 196_200);
    await pools.v3.mint(TRADER, 190_020, 202_020, [3_000_000n * USD, 1000n * ONE]);
    pools.v4 = await chain.v4Pool(ETH, USDC, 500, 10, -196_200);
    await pools.v4.mint(TRADER, -200_000, -190_000, 10n ** 17n);
    for (const [version, pool] of Object.entries(pools)) {
      made[version] = [];
      for (const [side, size] of [
        ['BUY', 100n],
        ['SELL', 250n],
        ['SELL', 30n],
        ['BUY', 999n],
      ])
        made[version].unshift(await trade(pool, side, size));
    }
  });
  afterAll(() => chain?.close());

  describe.each(['v2', 'v3', 'v4'])('%s', (version) => {
    it("lists what the trader's balances showed, back to the pool's beginning", async () => {
      const { all } = await open();
      const { nodes, pages } = await all(pools[version]);
      expect(nodes).toEqual(made[version]);
      expect(pages.flatMap(({ warnings }) => warnings)).toEqual([]);
    });

    it('takes back the swaps of a replaced block, sends the new ones, and corrects the list and the candles', async () => {
      const pool = pools[version];
      const { subscribe, services, all, data, eventually } = await open();
      const live = subscribe(
        `subscription { swaps(chain: 1, pool: "${pool.address}", removals: true) { removed swap { transactionHash amountInRaw } } }`,
      );
      const heard = () => live.messages.map(({ swaps }) => [swaps.removed, swaps.swap.amountInRaw]);
      async function dollarsInCandles() {
        const { candles } = await data(
          `{ candles(market: "swaps:ethereum:${pool.address}", interval: MINUTE_1, last: 500) { nodes { volume quoteVolume } } }`,
        );
        return candles.nodes.reduce(
          (sum, row) => sum + Math.round(1e6 * (pool.token0 === USDC ? row.volume : row.quoteVolume)),
          0,
        );
      }
      const dollarsIn = (swaps) => swaps.reduce((sum, { valueUsd }) => sum + Math.round(1e6 * valueUsd), 0);
      await expect.poll(() => services.onchain.stats().feeds).toBe(1);
      await all(pool);

      await chain.onSnapshot(async () => {
        await chain.onSnapshot(async () => {
          const orphan = await trade(pool, 'BUY', 5000n);
          await eventually(heard).toEqual([[false, `${5000n * USD}`]]);
          await eventually(dollarsInCandles).toBe(dollarsIn([orphan, ...made[version]]));
        });
        // At the same height and log index.
        const replacement = await trade(pool, 'BUY', 70n);
        await eventually(heard).toEqual([
          [false, `${5000n * USD}`],
          [true, `${5000n * USD}`],
          [false, `${70n * USD}`],
        ]);
        expect((await all(pool)).nodes).toEqual([replacement, ...made[version]]);
        await eventually(dollarsInCandles).toBe(dollarsIn([replacement, ...made[version]]));
      });
    });

    it('takes logs that stop short of the head for lag, not for the whole list', async () => {
      const { blockNumber } = await chain.rpc('eth_getTransactionReceipt', made[version][0].transactionHash);
      let lastBlock = Number(blockNumber) - 1;
      const { error, all } = await open(untilLogsOf(() => lastBlock));
      expect(await error(list(pools[version]))).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
      lastBlock = Infinity;
      expect((await all(pools[version])).nodes).toEqual(made[version]);
    });
  });

  it('does not take a refusal, or a node without any logs, for a pool without swaps', async () => {
    const refusal = { error: { code: -32_601, message: 'the method eth_getLogs is not available' } };
    for (const outcome of [refusal, { result: [] }]) {
      const { error } = await open(({ method }, forward) => (method === 'eth_getLogs' ? outcome : forward()));
      expect((await error(list(pools.v3))).code).toMatch(/^UPSTREAM_/);
    }
  });

  it('reads the time from the block where logs lack it', async () => {
    const { all } = await open(async ({ method }, forward) => {
      if (method !== 'eth_getLogs') return undefined;
      const { result } = await forward();
      return { result: result.map((log) => ({ ...log, blockTimestamp: '0x0' })) };
    });
    const [{ timestamp, blockNumber }] = (await all(pools.v4, 'timestamp blockNumber')).nodes;
    const block = await chain.rpc('eth_getBlockByNumber', `0x${Number(blockNumber).toString(16)}`, false);
    expect(Date.parse(timestamp)).toBe(Number(block.timestamp) * 1000);
  });

  it('says how far a bounded search went, and goes on from there', async () => {
    await chain.onSnapshot(async () => {
      await chain.rpc('anvil_mine', '0x190');
      const { all } = await open(({ method, params: [filter] }, forward) =>
        method === 'eth_getLogs' && filter.toBlock !== filter.fromBlock
          ? { error: { code: -32_600, message: 'You can make eth_getLogs requests with up to a 1 block range' } }
          : forward(),
      );
      const { nodes, pages } = await all(pools.v3);
      expect(pages[0]).toMatchObject({
        nodes: [],
        warnings: [{ code: 'SCAN_LIMIT', message: expect.stringMatching(/back to block \d+/) }],
      });
      expect(nodes).toEqual(made.v3);
    });
  });

  it('polls once for all viewers of a pool', async () => {
    const { subscribe, services, all, calls, eventually } = await open();
    const query = `subscription { swaps(chain: 1, pool: "${pools.v3.address}") { swap { side valueUsd } } }`;
    const viewers = Array.from({ length: 30 }, () => subscribe(query));
    await expect.poll(() => services.onchain.stats().subscribers).toBe(30);
    await all(pools.v3);
    calls.length = 0;
    await chain.onSnapshot(async () => {
      await trade(pools.v3, 'BUY', 12n);
      await eventually(() => viewers.flatMap(({ messages }) => messages)).toEqual(
        Array(30).fill({ swaps: { swap: { side: 'BUY', valueUsd: '12' } } }),
      );
    });
    // The range, and the head's own logs by its hash.
    expect(calls.filter((method) => method === 'eth_getLogs').length).toBeLessThanOrEqual(2);
  });
});
