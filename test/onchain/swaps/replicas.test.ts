import { describe, expect, it } from 'vitest';
import { parseChain } from '../../../src/domain/chains.ts';
import { createSwapFeeds } from '../../../src/onchain/swaps/swap-feeds.ts';
import { createSwapMemory } from '../../../src/onchain/swaps/swap-memory.ts';
import { frozenClock, manualClock } from '../../support/clocks.ts';
import { startRedis } from '../../support/redis.ts';
import { describeWithRedis } from '../../support/requirements.ts';
import { testRuntime } from '../../support/runtime.ts';
import { take } from '../../support/sandbox.ts';
import { openScene, V4_POOL } from '../scene.ts';

const pool = { chain: parseChain(1), address: V4_POOL };
const REFRESH_MS = 1000;

/** Two replicas on one feed, whose holder and whose lost messages the test decides. */
async function twoReplicas() {
  const clock = manualClock();
  const swaps = [];
  const trade = (count) => {
    for (let i = 0; i < count; i++) {
      swaps.unshift({
        pool,
        transactionHash: `0x${swaps.length}`,
        ordinal: 0,
        logIndex: 0,
        blockNumber: BigInt(swaps.length),
      });
    }
  };
  trade(1);
  const source = 'LP_INTELLIGENCE';
  const provenance = { source, fetchedAtMs: 0, stale: false, simulated: true };
  const page = async () => ({ value: { rows: [...swaps], next: null }, provenance });
  const sources = {
    offering: () => [
      { source, label: source, capability: { refreshMs: REFRESH_MS, complete: true, refuses: () => null, page } },
    ],
  };

  const members = [];
  const deaf = new Set();
  const store = { feeds: { join: (member) => members.push(member) && (() => {}) } };
  const received = [0, 1].map(() => {
    const lines = [];
    const updates = createSwapFeeds(testRuntime({ clock }), store, sources, createSwapMemory(clock)).subscribe(pool, {
      caller: 'test',
    });
    (async () => {
      for await (const { swap, warnings } of updates)
        lines.push([swap.blockNumber, ...warnings.map(({ code }) => code)].join(' '));
    })();
    return lines;
  });
  const hold = (index) =>
    members[index].hold((message) => {
      for (const [other, member] of members.entries()) if (!deaf.has(other)) member.onMessage(message);
    });
  const release = hold(0);
  await clock.advance(0);

  async function step(count) {
    trade(count);
    await clock.advance(REFRESH_MS);
  }
  return { received, deaf, hold, release, step };
}

describe('a swap feed shared by replicas', () => {
  it('goes on from the last swap when another replica takes over', async () => {
    const { received, hold, release, step } = await twoReplicas();
    await step(2);
    release();
    await step(2);
    hold(1);
    await step(1);
    expect(received).toEqual(Array(2).fill(['1', '2', '3', '4', '5']));
  });

  it('repeats nothing when two replicas hold it at once', async () => {
    const { received, hold, step } = await twoReplicas();
    hold(1);
    await step(2);
    await step(1);
    expect(received).toEqual(Array(2).fill(['1', '2', '3']));
  });

  it('makes up for a message that a replica lost', async () => {
    const { received, deaf, step } = await twoReplicas();
    deaf.add(1);
    await step(2);
    deaf.clear();
    await step(2);
    expect(received).toEqual(Array(2).fill(['1', '2', '3', '4']));
  });
});

describeWithRedis('two gateways on one Redis', () => {
  it('send every swap once to the subscribers of both, also after the holder has gone', async () => {
    const base = frozenClock('2026-03-10T12:00:00Z');
    const pollMs = 12_000;
    const clock = { ...base, after: (delayMs, task) => base.after(delayMs === pollMs ? 30 : delayMs, task) };
    const redis = await startRedis();
    const first = await openScene(['LP_INTELLIGENCE'], { clock, env: { REDIS_URL: redis.url } });
    const second = await first.restart();
    const truePool = first.poolAt(V4_POOL);
    const query = `subscription { swaps(chain: 1, pool: "${V4_POOL}") { swap { logIndex } warnings { code } } }`;
    const expected = [];

    async function trade(...subscriptions) {
      first.world.addSwaps(truePool, 3);
      const swaps = take(first.world.poolSwaps(truePool), 3).reverse();
      expected.push(...swaps.map(({ logIndex }) => ({ swaps: { swap: { logIndex }, warnings: [] } })));
      // Past the lifetime of the cached reply, and within one block.
      clock.jump(5001);
      for (const { messages } of subscriptions) await expect.poll(() => messages.at(-1)).toEqual(expected.at(-1));
    }

    const onHolder = first.subscribe(query);
    await expect.poll(() => first.paths('LP_INTELLIGENCE').some((path) => path.endsWith('/swaps'))).toBe(true);
    const onFollower = second.subscribe(query);
    const listeners = async () =>
      (await redis.command('PUBSUB', 'NUMSUB', ...(await redis.command('PUBSUB', 'CHANNELS', '*swaps*'))))[1];
    await expect.poll(listeners).toBe(2);
    await trade(onHolder, onFollower);
    onHolder.stop();
    await expect.poll(() => first.services.onchain.stats().feeds).toBe(0);
    await trade(onFollower);
    expect(onFollower.messages).toEqual(expected);
  });
});
