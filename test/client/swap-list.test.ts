import { describe, expect, it } from 'vitest';
import { createSwapList } from '../../src/client/swap-list.ts';

/** `b7` is a swap in block 7. */
const swap = (id, block = id.slice(1)) => ({ id, blockNumber: String(block), logIndex: 0, timestamp: null });
const from = (second, source = 'RPC') => [{ source, fetchedAt: new Date(second * 1000).toISOString() }];

function start(ids, limit = 10) {
  const list = createSwapList(limit);
  const read = (history, provenance) => list.setHistory({ nodes: history.map((id) => swap(id)), provenance });
  read(ids, from(0));
  return {
    ...list,
    read,
    add: (entry, provenance = from(10)) => list.apply({ swap: entry, removed: false, provenance }),
    remove: (entry) => list.apply({ swap: entry, removed: true, provenance: from(10) }),
    ids: () => list.latest().map(({ id }) => id),
  };
}

describe('a swap list', () => {
  it('holds the latest swaps once each, in the order of the chain', () => {
    const list = start(['a9', 'a8'], 3);
    for (const id of ['a9', 'a11', 'a10']) list.add(swap(id));
    expect(list.ids()).toEqual(['a11', 'a10', 'a9']);
  });

  it('keeps a removal and a new swap against history that is behind, and lets the id return', () => {
    const list = start(['a2', 'a1']);
    list.remove(swap('a2'));
    list.add(swap('a3'));
    list.read(['a2', 'a1'], from(20));
    expect(list.ids()).toEqual(['a3', 'a1']);
    list.add(swap('a2', 4));
    expect(list.ids()).toEqual(['a2', 'a3', 'a1']);
  });

  it('forgets what the chain dropped during an outage, but only on the word of a later reading', () => {
    const list = start(['a1']);
    list.add(swap('a2'));
    list.resubscribed();
    list.read(['a1'], from(5));
    expect(list.ids()).toEqual(['a2', 'a1']);
    list.read(['b3', 'b2', 'a1'], from(20));
    expect(list.ids()).toEqual(['b3', 'b2', 'a1']);
  });

  it("lets history replace another source's copies of its swaps", () => {
    const list = start(['a1']);
    for (const id of ['g2', 'g3']) list.add(swap(id), from(10, 'GECKOTERMINAL'));
    list.read(['a2', 'a1'], from(20));
    expect(list.ids()).toEqual(['g3', 'a2', 'a1']);
  });
});
