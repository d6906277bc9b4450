import { describe, expect, it } from 'vitest';
import { manualClock } from '../../support/clocks.ts';
import { take } from '../../support/sandbox.ts';
import { NOBODY, openScene, V3_POOL, V4_POOL } from '../scene.ts';

const live = (fields, pool = V4_POOL, args = '') =>
  `subscription { swaps(chain: 1, pool: "${pool}" ${args}) { removed swap { ${fields} } warnings { code } provenance { source } } }`;
const TRADE = 'transactionHash amountIn';
const tradeOf = ({ transactionHash, zeroForOne, amount0, amount1 }) => ({
  transactionHash,
  amountIn: zeroForOne ? amount0 : amount1,
});

/** Time moves only when no request is out, so no time-out fires and each poll is one step. */
async function watch(sources, query = live(TRADE), subscribers = 1, address = V4_POOL) {
  const clock = manualClock();
  const polls = new Set<() => void>();
  const pacedClock = {
    now: clock.now,
    after(delayMs, task) {
      // The feed's own timer is held back for `poll` to fire.
      if (task.name !== 'pollAndWait') return clock.after(delayMs, task);
      polls.add(task);
      return () => void polls.delete(task);
    },
  };
  const scene = await openScene(sources, { clock: pacedClock });
  const { world, services } = scene;
  const pool = scene.poolAt(address);
  const idle = () => expect.poll(() => polls.size).toBe(1);
  const subscriptions = Array.from({ length: subscribers }, () => scene.subscribe(query));
  await expect.poll(() => services.onchain.stats().subscribers).toBe(subscribers);
  await idle();
  const [start] = take(world.poolSwaps(pool), 1);

  return {
    ...scene,
    clock,
    pool,
    polls,
    subscriptions,
    updates: (index = 0) => subscriptions[index].messages.map(({ swaps }) => swaps),
    async poll(afterMs = 61_000, isLast = false) {
      await clock.advance(afterMs);
      for (const task of [...polls]) if (polls.delete(task)) task();
      if (!isLast) await idle();
    },
    /** What has happened since the start, oldest first. */
    happened() {
      const swaps = [];
      for (const swap of world.poolSwaps(pool)) {
        if (swap.blockNumber === start.blockNumber && swap.logIndex === start.logIndex) break;
        swaps.unshift(tradeOf(swap));
      }
      return swaps;
    },
  };
}

async function expectAllDelivered({ updates, happened }, index = 0) {
  const truth = happened();
  expect(truth.length).toBeGreaterThan(0);
  await expect.poll(() => updates(index).length).toBeGreaterThanOrEqual(truth.length);
  expect(updates(index).map(({ swap }) => swap)).toEqual(truth);
  expect(updates(index).flatMap(({ warnings }) => warnings)).toEqual([]);
}

describe('the swaps subscription', () => {
  it.each(['LP_INTELLIGENCE', 'GECKOTERMINAL'])('sends each new swap of %s once and in order', async (source) => {
    const feed = await watch([source]);
    await feed.poll();
    feed.world.addSwaps(feed.pool, 230);
    await feed.poll();
    await feed.poll(0);
    await feed.poll();
    await expectAllDelivered(feed);
  });

  it('polls once for all subscribers, and stops when the last one leaves', async () => {
    const feed = await watch(['LP_INTELLIGENCE'], live(TRADE), 20);
    const before = feed.callCount();
    await feed.poll();
    await feed.poll();
    for (const index of [0, 19]) await expectAllDelivered(feed, index);
    expect(feed.callCount() - before).toBe(2);

    for (const { stop } of feed.subscriptions.slice(1)) stop();
    await expect.poll(() => feed.services.onchain.stats()).toMatchObject({ subscribers: 1, feeds: 1 });
    feed.subscriptions[0].stop();
    await expect.poll(() => feed.services.onchain.stats()).toMatchObject({ subscribers: 0, feeds: 0 });
    expect(feed.polls.size).toBe(0);
  });

  it('warns once when more happened between two polls than the vendor returns', async () => {
    const feed = await watch(['GECKOTERMINAL'], live(TRADE, V3_POOL), 1, V3_POOL);
    feed.world.addSwaps(feed.pool, 350);
    await feed.poll();
    await expect.poll(() => feed.updates().length).toBe(300);
    expect(feed.updates().map(({ swap }) => swap)).toEqual(feed.happened().slice(-300));
    expect(feed.updates().flatMap(({ warnings }, index) => warnings.map(({ code }) => [index, code]))).toEqual([
      [0, 'GAP'],
    ]);
  });

  it('loses and repeats nothing when its source fails, another takes over, and the first comes back', async () => {
    const feed = await watch(['LP_INTELLIGENCE', 'GECKOTERMINAL']);
    await feed.poll();
    const mend = feed.vendor('LP_INTELLIGENCE').fail({ body: { unexpected: true } });
    await feed.poll(1_800_000);
    mend();
    await feed.poll();
    await expectAllDelivered(feed);
    const sources = feed.updates().map(({ provenance }) => provenance[0].source);
    expect(sources.filter((source, index) => source !== sources[index - 1])).toEqual([
      'LP_INTELLIGENCE',
      'GECKOTERMINAL',
      'LP_INTELLIGENCE',
    ]);
  });

  it('reads nested fields afresh for every event', async () => {
    const feed = await watch(['LP_INTELLIGENCE', 'HYDRIC'], live('pool { sqrtPriceX96 }'));
    const roots = [];
    for (let round = 0; round < 2; round++) {
      await feed.poll();
      await expect.poll(() => feed.updates().length).toBe(feed.happened().length);
      roots.push(String(feed.world.poolState(feed.pool).sqrtPriceX96));
      expect(feed.updates().at(-1).swap.pool.sqrtPriceX96).toBe(roots[round]);
    }
    expect(roots[0]).not.toBe(roots[1]);
  });

  it('ends with a coded error when the vendor stops accepting the key', async () => {
    const feed = await watch(['LP_INTELLIGENCE']);
    feed.vendor('LP_INTELLIGENCE').fail({ status: 401, body: { error: 'invalid_api_key', message: 'Revoked.' } });
    await feed.poll(61_000, true);
    await expect.poll(() => feed.subscriptions[0].errors).toMatchObject([{ extensions: { code: 'UPSTREAM_DENIED' } }]);
    expect(feed.services.onchain.stats()).toMatchObject({ subscribers: 0, feeds: 0 });
  });

  it('rides out failed polls for five minutes, and then ends with a coded error', async () => {
    const feed = await watch(['LP_INTELLIGENCE']);
    feed.takeDown('LP_INTELLIGENCE');
    await feed.poll(299_000);
    expect(feed.services.onchain.stats().subscribers).toBe(1);
    await feed.poll(61_000, true);
    await expect
      .poll(() => feed.subscriptions[0].errors)
      .toMatchObject([{ extensions: { code: 'UPSTREAM_UNAVAILABLE' } }]);
  });

  it('outlasts a ban of any length, and then sends what happened during it', async () => {
    const feed = await watch(['LP_INTELLIGENCE']);
    const lift = feed.vendor('LP_INTELLIGENCE').fail({ status: 418, headers: { 'retry-after': '1500' }, body: {} });
    for (let round = 0; round < 4; round++) await feed.poll(300_000);
    lift();
    await feed.poll(700_000);
    await expectAllDelivered(feed);
    expect(feed.subscriptions[0].errors).toEqual([]);
  });

  it('sends only the swaps that meet its filters', async () => {
    const feed = await watch(['LP_INTELLIGENCE'], live(TRADE, V4_POOL, 'side: BUY, minValueUsd: "500"'));
    await feed.clock.advance(61_000);
    feed.world.addSwaps(feed.pool, 40);
    // In ETH / USDC, ether is bought with token1.
    const wanted = take(feed.world.poolSwaps(feed.pool), feed.happened().length).filter(
      (swap) => !swap.zeroForOne && swap.amount1 >= 500,
    );
    expect(wanted.length).toBeGreaterThan(2);
    await feed.poll(0);
    await expect.poll(() => feed.updates().map(({ swap }) => swap)).toEqual(wanted.map(tradeOf).reverse());
  });

  it.each([
    [['GECKOTERMINAL'], NOBODY, 'BAD_USER_INPUT'],
    [['GECKOTERMINAL'], '0x1', 'BAD_USER_INPUT'],
    [['LP_INTELLIGENCE'], V3_POOL, 'SOURCE_NOT_CONFIGURED'],
  ])('with %s refuses the pool %s as %s', async (sources, pool, code) => {
    const { subscribe, services } = await openScene(sources);
    const { errors } = subscribe(live('id', pool));
    await expect.poll(() => errors).toMatchObject([{ extensions: { code } }]);
    expect(services.onchain.stats().feeds).toBe(0);
  });
});

describe.each(['LP_INTELLIGENCE', 'GECKOTERMINAL'])('a reorganisation at %s', (source) => {
  const WITH_REMOVALS = live(TRADE, V4_POOL, 'removals: true');
  const nameOf = ({ transactionHash, amountIn }) => `${transactionHash} ${amountIn}`;

  function viewOf({ messages }) {
    const view = new Set();
    for (const { swaps } of messages) view[swaps.removed ? 'delete' : 'add'](nameOf(swaps.swap));
    return [...view].sort();
  }

  it('takes the dropped swaps back from those who ask and were sent them, and gives everyone the new ones', async () => {
    const feed = await watch([source], WITH_REMOVALS);
    const { world, pool, services } = feed;
    const released = feed.subscribe(live(TRADE));
    await expect.poll(() => services.onchain.stats().subscribers).toBe(2);
    await feed.clock.advance(61_000);
    world.addSwaps(pool, 6);
    await feed.poll(0);
    await expectAllDelivered(feed);
    const sent = feed.happened().map(nameOf);
    const late = feed.subscribe(WITH_REMOVALS);
    await expect.poll(() => services.onchain.stats().subscribers).toBe(3);

    world.reorganise(pool.chain, 1);
    world.addSwaps(pool, 2);
    await feed.poll();
    const truth = feed.happened().map(nameOf).sort();
    const fresh = truth.filter((name) => !sent.includes(name));
    expect(sent.filter((name) => !truth.includes(name)).length).toBeGreaterThanOrEqual(6);
    await expect.poll(() => viewOf(feed.subscriptions[0])).toEqual(truth);
    await expect.poll(() => viewOf(released)).toEqual([...sent, ...fresh].sort());
    await expect.poll(() => viewOf(late)).toEqual(fresh);
    expect([released.messages.length, late.messages.length]).toEqual([sent.length + fresh.length, fresh.length]);
  });

  it('is not what an empty reply shows', async () => {
    const feed = await watch([source], WITH_REMOVALS);
    await feed.poll();
    const mend = feed.vendor(source).fail({ status: 200, body: { data: [], items: [], indexed_to_block: 99_999_999 } });
    for (let round = 0; round < 3; round++) await feed.poll();
    mend();
    await feed.poll();
    await expectAllDelivered(feed);
  });
});

it('has `Pool.swaps` forget a removed swap that a cached reply still holds', async () => {
  const feed = await watch(['LP_INTELLIGENCE'], live(TRADE, V4_POOL, 'removals: true'));
  const { world, pool, clock } = feed;
  const query = `{ pool(chain: 1, address: "${V4_POOL}") { swaps(first: 150) { nodes { ${TRADE} } } } }`;
  const list = async () => (await feed.data(query)).pool.swaps.nodes;
  // To the start of a block, so that all of what follows happens within it.
  const block = world.blockAt(pool.chain, clock.now());
  while (world.blockAt(pool.chain, clock.now()) < block + 2) await clock.advance(1000);
  world.addSwaps(pool, 1);
  await feed.poll(0);
  const orphan = feed.happened().at(-1);
  await clock.advance(4000);
  const cached = await list();
  expect(cached[0]).toEqual(orphan);

  world.reorganise(pool.chain, 1);
  world.addSwaps(pool, 1);
  await feed.poll(2000);
  await expect.poll(feed.updates).toContainEqual(expect.objectContaining({ removed: true, swap: orphan }));
  // The reply is still the cached one, which lacks the new swap too.
  expect(cached.slice(1)).toContainEqual((await list())[0]);
});
