import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWithChain } from '../support/requirements.ts';
import { artifact } from './artifacts.ts';
import { gatewayAt } from './gateway.ts';
import { DAI, ETH, startUniswap, TRADER, type Uniswap, USDC, WETH } from './uniswap.ts';

const [ALICE, BOB] = ['a1', 'b0'].map((byte) => `0x${byte.repeat(20)}`);
/** Its low bits ask for `afterInitialize` and `beforeSwap`. */
const FEE_HOOK = `0x${'f0'.repeat(18)}1080`;
const [USD, ONE] = [10n ** 6n, 10n ** 18n];

const pair = (name: string) => `${name}0Raw ${name}1Raw`;
const STATE = `tokenId positionManager owner liquidity tickLower tickUpper ${pair('amount')} ${pair('collectable')}`;
const HISTORY = `${pair('deposited')} ${pair('withdrawn')} ${pair('feesEarned')}`;
const rawOf = (node, name: string) => [node[`${name}0Raw`], node[`${name}1Raw`]].map(BigInt);
const plus = (a: bigint[], b: bigint[]) => a.map((value, side) => value + b[side]);
const list = (wallet: string, fields: string, args = '') =>
  `{ account(chain: 1, address: "${wallet}") { positions${args} { warnings { code } nodes { ${fields} } } } }`;
const one = ({ protocol, tokenId }, fields: string) =>
  `{ position(chain: "ethereum", protocol: "${protocol}", tokenId: "${tokenId}") { ${fields} } }`;

describeWithChain("positions in Uniswap's own contracts", () => {
  let chain: Uniswap;
  const pools = {};
  const held = {};
  const gone = {};
  /** The payments of the position `reworked`, as its owner's balances showed them. */
  const life = { deposited: [0n, 0n], withdrawn: [0n, 0n], fees: [0n, 0n] };

  /** What really collecting, and then really withdrawing everything, pays. */
  function payouts(position) {
    return chain.onSnapshot(async () => {
      const [owner, liquidity] = [await position.owner(), await position.liquidity()];
      const gain = (work) => chain.gainOf(owner, position.tokens, work);
      // v4 refuses to touch an empty position, and pays its fees with every change.
      const isSettled = position.protocol === 'uniswap-v4' && liquidity === 0n;
      const collectable = await gain(async () => isSettled || position.collect(owner));
      const amounts = await gain(async () => {
        if (liquidity > 0n) await position.decrease(owner, liquidity);
        if (liquidity > 0n && position.protocol === 'uniswap-v3') await position.collect(owner);
      });
      return { owner, liquidity, collectable, amounts };
    });
  }

  beforeAll(async () => {
    chain = await startUniswap();
    await chain.fund(ALICE);
    await chain.fund(BOB);
    const hook = await chain.deploy(FEE_HOOK, artifact('v4', 'DynamicFeesTestHook'));
    await hook.queue(TRADER, 'setManager', [chain.poolManager.address]);
    await hook.send(TRADER, 'setFee', [4200]);
    const v3 = await chain.v3Pool(USDC, WETH, 3000, 196_200);
    const native = await chain.v4Pool(ETH, USDC, 500, 10, -196_200);
    const hooked = await chain.v4Pool(DAI, WETH, 0x80_0000, 60, -80_040, FEE_HOOK);
    Object.assign(pools, { v3, native, hooked });

    async function trade() {
      for (const [pool, tick] of [
        [v3, 196_200],
        [native, -196_200],
        [hooked, -80_040],
      ]) {
        await pool.swap(true, 10n ** 27n, tick - 900);
        await pool.swap(false, 10n ** 27n, tick + 900);
        await pool.swap(true, 10n ** 27n, tick + 7);
      }
    }

    const size = [30_000n * USD, 10n * ONE];
    held.fullRange = await v3.mint(ALICE, -887_220, 887_220, size);
    held.nativeWide = await native.mint(ALICE, -200_000, -190_000, 10n ** 16n);
    held.hooked = await hooked.mint(ALICE, -81_000, -79_020, 10n ** 21n);
    held.above = await v3.mint(ALICE, 196_500, 196_800, size);
    held.nativeBelow = await native.mint(ALICE, -196_900, -196_500, 10n ** 16n);
    await trade();

    // Their upper ticks have seen fees and their lower ones are new, which starts their counters below zero.
    held.wrapped = await v3.mint(ALICE, 196_140, 196_500, size);
    held.nativeWrapped = await native.mint(ALICE, -196_700, -196_500, 10n ** 15n);
    const spend = async (work) => (await chain.gainOf(ALICE, [USDC, WETH], work)).map((change) => -change);
    life.deposited = await spend(async () => {
      held.reworked = await v3.mint(ALICE, 195_600, 196_800, size);
    });
    held.emptied = await v3.mint(ALICE, 195_600, 196_800, size);
    held.owed = await v3.mint(ALICE, 195_600, 196_800, size);
    held.nativeEmptied = await native.mint(ALICE, -197_000, -195_000, 10n ** 15n);
    held.received = await v3.mint(BOB, 195_000, 197_400, size);
    held.nativeReceived = await native.mint(BOB, -197_000, -195_000, 10n ** 15n);
    gone.given = await v3.mint(ALICE, 195_000, 197_400, size);
    gone.nativeGiven = await native.mint(ALICE, -197_000, -195_000, 10n ** 15n);
    gone.burnt = await v3.mint(ALICE, 195_000, 197_400, size);
    gone.nativeBurnt = await native.mint(ALICE, -197_000, -195_000, 10n ** 15n);
    await trade();

    const { reworked } = held;
    const collect = () => chain.gainOf(ALICE, [USDC, WETH], () => reworked.collect(ALICE));
    life.fees = await collect();
    await reworked.decrease(ALICE, (await reworked.liquidity()) / 3n);
    life.withdrawn = await collect();
    life.deposited = plus(life.deposited, await spend(() => reworked.increase(ALICE, size)));
    for (const position of [held.emptied, held.owed, held.nativeEmptied, gone.burnt]) {
      await position.decrease(ALICE, await position.liquidity());
    }
    for (const position of [held.emptied, gone.burnt]) await position.collect(ALICE);
    for (const position of [gone.burnt, gone.nativeBurnt]) await position.burn(ALICE);
    for (const position of [gone.given, gone.nativeGiven, held.hooked]) await position.transfer(ALICE, BOB);
    for (const position of [held.received, held.nativeReceived, held.hooked]) await position.transfer(BOB, ALICE);
    await trade();
  });
  afterAll(() => chain?.close());

  it('are those that the wallet holds, with what collecting and withdrawing really pay', async () => {
    const expected = [];
    for (const position of Object.values(held)) {
      const { owner, liquidity, amounts, collectable } = await payouts(position);
      const { tokenId, manager, tickLower, tickUpper } = position;
      const [amount0Raw, amount1Raw, collectable0Raw, collectable1Raw] = [...amounts, ...collectable].map(String);
      const figures = { liquidity: `${liquidity}`, amount0Raw, amount1Raw, collectable0Raw, collectable1Raw };
      expected.push({ tokenId: `${tokenId}`, positionManager: manager, owner, tickLower, tickUpper, ...figures });
    }
    expect((await chain.v3Manager.read('positions', [held.wrapped.tokenId]))[8]).toBeGreaterThan(2n ** 255n);
    expect(expected.filter(({ collectable0Raw }) => collectable0Raw !== '0')).toHaveLength(expected.length - 2);

    const { data } = await gatewayAt(chain.url);
    const { positions } = (await data(list(ALICE, STATE))).account;
    // v4's manager has the lower address.
    expected.sort((a, b) => a.positionManager.localeCompare(b.positionManager) || b.tokenId - a.tokenId);
    expect(positions).toEqual({ warnings: [], nodes: expected });
  });

  it('have the sums of what a v3 position was paid and has paid, and none on v4', async () => {
    const { collectable } = await payouts(held.reworked);
    const { data } = await gatewayAt(chain.url);
    const { position } = await data(one(held.reworked, HISTORY));
    expect(rawOf(position, 'deposited')).toEqual(life.deposited);
    expect(rawOf(position, 'withdrawn')).toEqual(life.withdrawn);
    expect(rawOf(position, 'feesEarned')).toEqual(plus(life.fees, collectable));

    const { position: owed } = await data(one(held.owed, HISTORY));
    expect(plus(rawOf(owed, 'withdrawn'), rawOf(owed, 'feesEarned'))).toEqual((await payouts(held.owed)).collectable);
    const { position: v4 } = await data(one(held.nativeWide, `${HISTORY} gainOverHoldingUsd`));
    expect(new Set(Object.values(v4))).toEqual(new Set([null]));
  });

  it("are valued at another source's prices, and not at all without one", async () => {
    const { amounts, collectable } = await payouts(held.reworked);
    const fields = 'valueUsd collectableUsd gainOverHoldingUsd pool { token0 { priceUsd } token1 { priceUsd } }';
    const priced = await gatewayAt(chain.url, { sources: ['RPC', 'GECKOTERMINAL'] });
    const { position } = await priced.data(one(held.reworked, fields));
    const { token0, token1 } = position.pool;
    const usd = ([usdc, weth]: bigint[]) =>
      (Number(usdc) / 1e6) * token0.priceUsd + (Number(weth) / 1e18) * token1.priceUsd;
    const everReceived = [amounts, collectable, life.fees, life.withdrawn].reduce(plus);
    expect(Number(position.valueUsd)).toBeCloseTo(usd(amounts), 6);
    expect(Number(position.collectableUsd)).toBeCloseTo(usd(collectable), 6);
    expect(Number(position.gainOverHoldingUsd)).toBeCloseTo(usd(everReceived) - usd(life.deposited), 6);

    const { account } = await (await gatewayAt(chain.url)).data(
      list(ALICE, 'valueUsd collectableUsd gainOverHoldingUsd'),
    );
    expect(new Set(account.positions.nodes.flatMap(Object.values))).toEqual(new Set([null]));
  });

  it('name their block, their mint, and their pool with its coin and hook', async () => {
    const { data } = await gatewayAt(chain.url);
    const fields = `createdBlock createdAt fullRange provenance { source indexedToBlock }
      pool { address feeRate dynamicFee hook { address } token0 { symbol decimals } }`;
    const { timestamp } = await chain.rpc('eth_getBlockByNumber', `0x${held.hooked.mintBlock.toString(16)}`, false);
    expect((await data(one(held.hooked, fields))).position).toMatchObject({
      createdBlock: `${held.hooked.mintBlock}`,
      createdAt: new Date(Number(timestamp) * 1000).toISOString(),
      provenance: [{ source: 'RPC', indexedToBlock: `${await chain.head()}` }],
      pool: { address: pools.hooked.address, feeRate: '0.0042', dynamicFee: true, hook: { address: FEE_HOOK } },
    });
    expect((await data(one(held.nativeWide, fields))).position).toMatchObject({
      fullRange: false,
      pool: { address: pools.native.address, feeRate: '0.0005', hook: null, token0: { symbol: 'ETH', decimals: 18 } },
    });
    expect((await data(one(held.fullRange, fields))).position.fullRange).toBe(true);
  });

  it("lead to their pool's balances, which are read after them", async () => {
    const { position } = await (await gatewayAt(chain.url)).data(one(held.above, 'pool { balance0 { amount } }'));
    expect(position.pool.balance0.amount * 1e6).toBeCloseTo(Number(await chain.balanceOf(USDC, pools.v3.address)), 1);
  });

  it('are found by token id whoever holds them, unless burnt or never minted', async () => {
    const { data } = await gatewayAt(chain.url);
    const never = ['uniswap-v3', 'uniswap-v4'].map((protocol) => ({ protocol, tokenId: 2n ** 256n - 1n }));
    const owners = [];
    for (const position of [...Object.values(gone), ...never])
      owners.push((await data(one(position, 'owner'))).position);
    expect(owners).toEqual([{ owner: BOB }, { owner: BOB }, null, null, null, null]);
    expect((await data(list(ETH, 'id'))).account.positions.nodes).toEqual([]);
  });

  it('are open while they have liquidity or anything to collect', async () => {
    const { data } = await gatewayAt(chain.url);
    const { nodes } = (await data(list(ALICE, 'tokenId positionManager', '(open: true)'))).account.positions;
    const isListed = ({ tokenId, manager }) =>
      nodes.some((node) => node.tokenId === `${tokenId}` && node.positionManager === manager);
    expect(Object.keys(held).filter((name) => !isListed(held[name]))).toEqual(['emptied', 'nativeEmptied']);
  });

  it('are out of range, with exact figures, when the price has fallen exactly onto their lower tick', () =>
    chain.onSnapshot(async () => {
      await pools.v3.swap(true, 10n ** 27n, held.wrapped.tickLower);
      const { amounts, collectable } = await payouts(held.wrapped);
      const { position } = await (await gatewayAt(chain.url)).data(one(held.wrapped, `${STATE} inRange pool { tick }`));
      expect(position).toMatchObject({ inRange: false, pool: { tick: held.wrapped.tickLower - 1 } });
      expect([rawOf(position, 'amount'), rawOf(position, 'collectable')]).toEqual([amounts, collectable]);
    }));

  it('keep an id working after they have changed hands', () =>
    chain.onSnapshot(async () => {
      const { id } = (await (await gatewayAt(chain.url)).data(one(held.received, 'id'))).position;
      await held.received.transfer(ALICE, BOB);
      const { node } = await (await gatewayAt(chain.url)).data(
        `{ node(id: "${id}") { id ... on Position { owner } } }`,
      );
      expect(node).toEqual({ id, owner: BOB });
    }));
});
