import { expect, test } from 'vitest';
import { parseChain } from '../../../src/domain/chains.ts';
import { decodeMessage, encodeReading, feedKey } from '../../../src/onchain/swaps/feed-message.ts';
import { createSwapTracker } from '../../../src/onchain/swaps/swap-tracker.ts';

const messageOn = (chain) =>
  JSON.stringify({
    type: 'swaps',
    latest: null,
    swaps: [{ pool: { chain, address: '0x01' }, transactionHash: '0x02', ordinal: 3, amountInRaw: '40' }],
    missed: false,
    dropped: false,
    provenance: { source: 'GECKOTERMINAL', fetchedAtMs: 5, stale: false, simulated: false },
  });

test("another replica's swap is read only if this release knows its chain", () => {
  expect(decodeMessage(messageOn('base')).announced).toMatchObject([
    { pool: { chain: { evmChainId: 8453 } }, amountInRaw: 40n },
  ]);
  expect(decodeMessage(messageOn('a-later-chain'))).toBeNull();
});

const source = 'LP_INTELLIGENCE';
const provenance = { source, fetchedAtMs: 5, stale: false, simulated: false };
const swapIn = (block, chain = 'base') => ({
  pool: { chain, address: '0x01' },
  transactionHash: `0x${block}`,
  ordinal: 0,
  logIndex: 0,
  blockNumber: `${block}`,
});
const markAt = (block) => ({ source, key: `0x${block}:0:0x01`, rank: [block, 0, 0] });
const version1 = (after, blocks) => ({
  type: 'swaps',
  after: after && markAt(after),
  latest: markAt(blocks[0] ?? 10),
  swaps: blocks.map((block) => swapIn(block)),
  missed: false,
  dropped: false,
  provenance,
});
const readingOf = (blocks) => ({
  swaps: blocks.map((block) => ({ ...swapIn(block, parseChain('base')), blockNumber: BigInt(block) })),
  fromBlock: 0,
  cut: false,
  dropped: false,
  complete: true,
  provenance,
});

test('a replica follows a version 1 holder, notices a lost message, and takes over without repeating a swap', () => {
  const tracker = createSwapTracker(() => 0);
  let mark: unknown;
  function receive(message) {
    const { reading, announced, latest } = decodeMessage(JSON.stringify(message), mark);
    mark = latest;
    const { added, joined } = tracker.apply(reading, announced);
    return [...added.map(({ blockNumber }) => Number(blockNumber)), ...(reading.cut && !joined ? ['gap'] : [])];
  }
  expect(receive(version1(undefined, []))).toEqual([]);
  expect(receive(version1(10, [12, 11]))).toEqual([11, 12]);
  expect(receive(version1(14, [15]))).toEqual([15, 'gap']);
  const own = readingOf([16, 15, 12, 11, 10, 9]);
  expect(receive(JSON.parse(encodeReading(own, tracker.newIn(own), mark)))).toEqual([16]);
});

test('a message is one of version 1 with a reading added, on the same channel unless its source is newer', () => {
  const own = readingOf([12, 11, 10]);
  const { reading, ...rest } = JSON.parse(encodeReading(own, own.swaps.slice(0, 2), markAt(10)));
  expect(rest).toEqual(version1(10, [12, 11]));
  expect(reading.version).toBe(2);
  expect(feedKey('pool', [{ source }])).toBe('swaps:v1:pool');
  expect(feedKey('pool', [{ source }, { source: 'RPC' }])).toBe('swaps:v2:pool');
});
