import { describe, expect, it } from 'vitest';
import { parseChain } from '../../src/domain/chains.ts';
import { createSwapFeeds } from '../../src/onchain/swaps/swap-feeds.ts';
import { manualClock } from '../support/clocks.ts';
import { testRuntime } from '../support/runtime.ts';
import { V4_POOL } from './scene.ts';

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
    offering: () => [{ source, label: source, capability: { refreshMs: REFRESH_MS, refuses: () => null, page } }],
  };

  const members = [];
  const deaf = new Set();
  const store = { feeds: { join: (member) => members.push(member) && (() => {}) } };
  const received = [0, 1].map(() => {
    const lines = [];
    const updates = createSwapFeeds(testRuntime({ clock }), store, sources).subscribe(pool);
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

  it('warns the subscribers of a replica that lost a message, and only those', async () => {
    const { received, deaf, step } = await twoReplicas();
    deaf.add(1);
    await step(2);
    deaf.clear();
    await step(2);
    expect(received).toEqual([
      ['1', '2', '3', '4'],
      ['3 GAP', '4'],
    ]);
  });
});
