import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createClient, createPositionStore, createSwapStore, createTickerStore } from 'wickgate/client';
import { LARGE_ACCOUNT, V4_POOL } from '../onchain/scene.ts';
import { take } from '../support/sandbox.ts';
import { MARKET, startMarket } from './market.ts';

const CURRENT = { loading: false, stale: false, error: undefined };
const CUT_OFF = { stale: true, error: { retryable: true } };

async function start(sources) {
  const market = await startMarket({ sources });
  const client = createClient({ url: market.url });
  onTestFinished(client.close);
  return { ...market, client };
}

describe('a ticker store', () => {
  it('has a row for each spelling, spares the others a bad market, and is stale during an outage', async () => {
    const { client, truth, restart, clock } = await start();
    const store = createTickerStore(client, ['binance:btcusdt', 'binance:NOSUCH/USDT', MARKET]);
    const expected = () => ({
      ...CURRENT,
      tickers: [
        { market: 'binance:btcusdt', symbol: MARKET, lastPrice: truth(1)[0].close, stale: false, error: undefined },
        { lastPrice: null, error: { code: 'UNKNOWN_MARKET' } },
        { market: MARKET, lastPrice: truth(1)[0].close },
      ],
    });
    await expect.poll(() => store.snapshot).toMatchObject(expected());
    clock.jump(30_000);
    await expect.poll(() => store.snapshot).toMatchObject(expected());
    await restart(600_000, () => expect.poll(() => store.snapshot).toMatchObject(CUT_OFF));
    await expect.poll(() => store.snapshot).toMatchObject(expected());
  });
});

describe('a swap store', () => {
  it('fills in the swaps of an outage', async () => {
    const {
      client,
      sandbox: { world },
      restart,
    } = await start(['LP_INTELLIGENCE']);
    const pool = world.pools.find(({ address, chain }) => address === V4_POOL && chain.evmChainId === 1);
    const hashes = (swaps) => swaps.map(({ transactionHash }) => transactionHash);
    const truth = () => hashes(take(world.poolSwaps(pool), 500));
    const store = createSwapStore(client, { chain: 1, pool: V4_POOL, limit: 500 });
    const before = truth();
    await expect.poll(() => hashes(store.snapshot.swaps)).toEqual(before);
    await restart(300_000, () => expect.poll(() => store.snapshot).toMatchObject(CUT_OFF));
    expect(truth()).not.toEqual(before);
    await expect.poll(() => hashes(store.snapshot.swaps)).toEqual(truth());
    await expect.poll(() => store.snapshot).toMatchObject(CURRENT);
  });
});

describe('a swap store, told of a removal,', () => {
  it('drops the swap at once, although history still lists it', async () => {
    const { client } = await start(['LP_INTELLIGENCE']);
    const subscribe = vi.spyOn(client, 'subscribe');
    const store = createSwapStore(client, { chain: 1, pool: V4_POOL, limit: 3 });
    await expect.poll(() => store.snapshot.swaps).toHaveLength(3);
    const [swap, ...rest] = store.snapshot.swaps;
    const [[operation, , sink]] = subscribe.mock.calls;
    expect(String(operation)).toContain('removals: true');
    sink.next({ data: { swaps: { swap, removed: true, provenance: [], warnings: [] } }, errors: [] });
    expect(store.snapshot.swaps).toEqual(rest);
  });
});

describe('a position store', () => {
  it('reads every page, and keeps them as stale while the gateway is away', async () => {
    const { client, restart } = await start(['LP_INTELLIGENCE']);
    const store = createPositionStore(client, { chain: 'ethereum', address: LARGE_ACCOUNT, refreshMs: 1000 });
    const count = () => new Set(store.snapshot.positions.map(({ id }) => id)).size;
    await expect.poll(count).toBe(130);
    await restart(0, () => expect.poll(() => store.snapshot).toMatchObject(CUT_OFF));
    expect(count()).toBe(130);
    await expect.poll(() => store.snapshot.stale).toBe(false);
  });

  it('reports an address that is none', async () => {
    const { client } = await start(['LP_INTELLIGENCE']);
    const store = createPositionStore(client, { chain: 'ethereum', address: '0x12' });
    await expect
      .poll(() => store.snapshot)
      .toMatchObject({ loading: false, stale: false, error: { code: 'BAD_USER_INPUT' } });
  });
});
