import { expect, test } from 'vitest';
import { decodeMessage } from '../../src/onchain/swaps/feed-message.ts';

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
