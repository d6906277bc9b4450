import { expect, it, onTestFinished } from 'vitest';
import { createCandleHistory } from '../../../src/candles/history/index.ts';
import { createCandleStream } from '../../../src/candles/stream/index.ts';
import { INTERVALS } from '../../../src/domain/grid.ts';
import { createOnchain } from '../../../src/onchain/index.ts';
import { createChance } from '../../../src/sandbox/world/chance.ts';
import { createMemoryStore } from '../../../src/store/memory-store.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall, testRuntime } from '../../support/runtime.ts';
import { BLOCK_MS, POOL, simulatedChain, simulatedSource } from './simulated-chain.ts';

it.each(['list', 'indexer', 'node'])(
  'corrects live candles when a %s shows that their blocks were replaced',
  async (kind) => {
    const clock = manualClock('2026-03-10T12:00:00Z');
    const runtime = testRuntime({ clock });
    const world = simulatedChain(createChance('candles').stream(), clock.now() - 9 * BLOCK_MS);
    world.mine(10, 1);
    const { provider } = simulatedSource(kind, world, runtime, 0);
    const store = createMemoryStore(clock);
    const onchain = createOnchain(runtime, store, { offering: (name) => (name === 'poolSwaps' ? [provider] : []) });
    const market = {
      symbol: 'swaps',
      series: [await onchain.markets.swapCandles(POOL, false, testCall())],
      intervals: INTERVALS,
    };
    const stream = createCandleStream(runtime, store, createCandleHistory(runtime, store));
    onTestFinished(stream.close);

    const volumes = new Map();
    const kinds = new Set();
    const startMs = clock.now() + 60_000;
    (async () => {
      for await (const update of await stream.subscribe({ market, interval: 'MINUTE_1' }, testCall())) {
        kinds.add(update.kind);
        if (update.candle.openTimeMs >= startMs) volumes.set(update.candle.openTimeMs, Number(update.candle.volume));
      }
    })().catch((error) => kinds.add(error));
    async function mine(blocks) {
      for (let block = 0; block < blocks; block++) {
        await clock.advance(BLOCK_MS);
        world.mine(1, 3);
      }
    }

    await mine(17);
    expect(kinds).not.toContain('CORRECTION');
    world.reorganise(9);
    await mine(12);
    await clock.advance(3 * 60_000);
    const truth = new Map([...volumes.keys()].map((openTimeMs) => [openTimeMs, 0]));
    for (const { timeMs, amount0 } of world.swaps().filter((swap) => swap.timeMs >= startMs)) {
      const openTimeMs = timeMs - (timeMs % 60_000);
      truth.set(openTimeMs, (truth.get(openTimeMs) ?? 0) + amount0);
    }
    expect(volumes).toEqual(truth);
    expect(kinds).toContain('CORRECTION');
  },
);
