import { onTestFinished } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { createMarkets } from '../../src/markets/index.ts';
import { createMemoryStore } from '../../src/store/memory-store.ts';
import { arraySource } from '../candles/history/array-source.ts';
import { manualClock } from '../support/clocks.ts';
import { testCall, testRuntime } from '../support/runtime.ts';

export const numbered = (count: number) => Array.from({ length: count }, (_, n) => `C${n}/USDT`);
export const symbolsOf = (names: string[]) => names.map((name) => `okx:${name}`);

/** A cache that several `marketsOver` can share, as replicas share Redis. */
export function mapCache() {
  const entries = new Map<string, string>();
  return {
    entries,
    read: async (keys) => keys.map((key) => entries.get(key) ?? null),
    write: async (key, value) => void entries.set(key, value),
  };
}

/** An exchange that a test can change, hold up or break, on a clock that the test moves. It records what it is asked. */
export function fakeExchange(names: string[], { batchSize = 20, socket = false, pushesLackBidAsk = false } = {}) {
  const clock = manualClock();
  const provenance = () => ({ source: 'OKX', fetchedAtMs: clock.now(), stale: false, simulated: true });
  const exchange = {
    clock,
    names,
    figures: {},
    /** Ids for which a whole batch is refused. */
    delisted: [],
    failure: undefined,
    gate: undefined,
    loads: 0,
    batches: [],
    listeners: new Map(),
    budgets: [],
    hold() {
      let release = () => {};
      exchange.gate = new Promise((resolve) => {
        release = () => resolve(undefined);
      });
      return release;
    },
    adapter: {
      marketList: {
        renewal: { lifetimeMs: 3_600_000, afterMissMs: 30_000 },
        async load() {
          exchange.loads++;
          const sent = provenance();
          await exchange.gate;
          if (exchange.failure) throw exchange.failure;
          const value = exchange.names.map((name) => {
            const [base, quote] = name.split('/');
            return { id: name, name, aliases: [], base, quote, priceStep: null, active: base !== 'HALT' };
          });
          return { value, provenance: sent };
        },
        series: ({ id }) => arraySource(clock, [], { source: 'OKX', id }).series,
      },
      tickers: {
        batchSize,
        refreshMs: 2000,
        pushesLackBidAsk,
        async fetch(ids) {
          exchange.batches.push(ids);
          const sent = provenance();
          const answered = batchSize === Infinity ? exchange.names : ids;
          const value = new Map(
            answered.map((id) => [id, { lastPrice: '1', timeMs: clock.now(), ...exchange.figures[id] }]),
          );
          await exchange.gate;
          if (exchange.failure) throw exchange.failure;
          if (ids.some((id) => exchange.delisted.includes(id))) throw new GatewayError('UNKNOWN_MARKET', 'Bad symbol.');
          return { value, provenance: sent };
        },
        watch: socket
          ? (id, listener) => {
              if (exchange.listeners.has(id)) throw new Error(`${id} is watched twice.`);
              exchange.listeners.set(id, listener);
              return () => exchange.listeners.delete(id);
            }
          : undefined,
      },
    },
  };
  return exchange;
}

export function marketsOver({ clock, adapter, budgets }, cache?) {
  const source = { definition: { name: 'OKX' }, adapter, client: { budgets: async () => budgets } };
  const sources = {
    enabled: [source],
    get: (name) => (name === 'OKX' ? source : undefined),
    offering: (key) => (adapter[key] ? [{ source: 'OKX', label: 'OKX', capability: adapter[key] }] : []),
  };
  const store = { ...createMemoryStore(clock), cache };
  const markets = createMarkets({ runtime: testRuntime({ clock }), store, sources, onchain: {} });
  onTestFinished(markets.close);
  return {
    ...markets,
    symbolOf: async (name, call = testCall()) => (await markets.resolve(`okx:${name}`, call)).symbol,
    tickerOf: async (name, call = testCall()) =>
      markets.tickers.read(await markets.summarize(`okx:${name}`, call), call),
  };
}
