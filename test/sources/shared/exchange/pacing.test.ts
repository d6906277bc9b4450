import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createStream as binance } from '../../../../src/sources/binance/stream.ts';
import { createStream as bybit } from '../../../../src/sources/bybit/stream.ts';
import { createStream as kucoin } from '../../../../src/sources/kucoin/stream.ts';
import { createStream as okx } from '../../../../src/sources/okx/stream.ts';
import { createMultiplexer } from '../../../../src/sources/shared/exchange/stream/multiplexer.ts';
import { manualClock } from '../../../support/clocks.ts';
import { testRuntime } from '../../../support/runtime.ts';
import { watch } from './watching.ts';

const URL = 'ws://127.0.0.1';
const PROTOCOLS = {
  BINANCE: () => binance(URL),
  BYBIT: () => bybit(URL),
  KUCOIN: () => ({ ...kucoin(URL, { endpoint: () => {} }, {}), target: () => ({ url: URL }) }),
  OKX: () => okx(URL),
};

/** Hours of a socket's life need a clock that a test drives, and so an exchange that answers without a network. */
function simulate(name: string, { refuses = (_topic: string) => false, answers = true, refusal = 'refusal' } = {}) {
  const clock = manualClock();
  const links = new Set();
  const requestTimes: number[] = [];
  const connectTimes: number[] = [];
  const protocol = {
    ...PROTOCOLS[name](),
    greets: false,
    request: (operation, topics, id) => ({ operation, topics, id }),
    frame: { safeParse: (data) => ({ data }) },
  };

  function socket(profile) {
    const closed = new AbortController();
    const held = new Set<string>();
    const connection = {
      send({ operation, topics, id }) {
        requestTimes.push(clock.now());
        const refused = operation === 'subscribe' && topics.some(refuses);
        if (!refused) for (const topic of topics) held[operation === 'subscribe' ? 'add' : 'delete'](topic);
        const answer = refused ? { kind: refusal, id, reason: 'no' } : { kind: 'ack', id };
        if (answers) queueMicrotask(() => profile.onMessage(answer, connection));
      },
      reconnect() {
        held.clear();
        profile.onDown();
        connect();
      },
    };
    const link = { held, connection };
    function connect() {
      profile.target(closed.signal).then(
        () => {
          connectTimes.push(clock.now());
          if (!closed.signal.aborted) profile.onOpen(connection);
        },
        () => {},
      );
    }
    links.add(link);
    connect();
    return {
      close() {
        closed.abort();
        links.delete(link);
      },
    };
  }

  const multiplexer = createMultiplexer({ ...testRuntime({ clock }), socket }, name, protocol);
  return {
    clock,
    links,
    requestTimes,
    connectTimes,
    held: () => [...links].flatMap(({ held }) => [...held]).sort(),
    watch: (instrumentId) =>
      watch({ watch: (_, listener) => multiplexer.watch({ topic: (id) => id }, instrumentId, listener) }),
  };
}

function busiest(times: number[], spanMs: number) {
  return Math.max(...times.map((start) => times.filter((time) => time >= start && time < start + spanMs).length));
}

describe('under constant churn', () => {
  it.each([
    // A ping and a pong may take two of Binance's five, and a ping one of KuCoin's hundred.
    ['BINANCE', 3, 1000, 40],
    ['KUCOIN', 99, 10_000, 40],
    ['OKX', 480, 3_600_000, 3000],
  ])('%s gets at most %i requests in %i ms', async (name, limit, spanMs, stepMs) => {
    const { clock, watch, requestTimes } = simulate(name);
    watch('steady');
    for (let step = 0; step < 1300; step++) {
      const { stop } = watch(`market-${step}`);
      await clock.advance(stepMs);
      stop();
    }
    expect(busiest(requestTimes, spanMs)).toBeLessThanOrEqual(limit);
    expect(busiest(requestTimes, spanMs)).toBeGreaterThan(limit / 2);
  });

  it.each([
    ['BINANCE', 300, 300_000, 400],
    ['BYBIT', 500, 300_000, 400],
    ['KUCOIN', 30, 60_000, 100],
    ['OKX', 3, 1000, 100],
  ])('%s gets at most %i new connections in %i ms', async (name, limit, spanMs, stepMs) => {
    const { clock, watch, connectTimes } = simulate(name);
    for (let step = 0; step < 800; step++) {
      const { stop } = watch('only');
      await clock.advance(stepMs);
      stop();
    }
    expect(busiest(connectTimes, spanMs)).toBeLessThanOrEqual(limit);
    expect(busiest(connectTimes, spanMs)).toBeGreaterThan(limit / 2);
  });
});

describe('the multiplexer', () => {
  it('gives KuCoin no more than 300 topics on a connection', async () => {
    const { clock, watch, links } = simulate('KUCOIN');
    for (let index = 0; index < 310; index++) watch(`market-${index}`);
    await clock.advance(60_000);
    expect([...links].map(({ held }) => held.size)).toEqual([300, 10]);
  });

  it('spends no OKX request on a topic that is wanted again within seconds', async () => {
    const { clock, watch, requestTimes, held } = simulate('OKX');
    const [, first] = [watch('steady'), watch('fickle')];
    await clock.advance(1000);
    first.stop();
    await clock.advance(4000);
    const second = watch('fickle');
    await clock.advance(60_000);
    expect([requestTimes.length, second.states, held()]).toEqual([1, ['up'], ['fickle', 'steady']]);
  });

  it('asks again for a refused topic, ever more slowly, until it is accepted', async () => {
    let listed = false;
    const { clock, watch, requestTimes } = simulate('BYBIT', { refuses: () => !listed });
    const { states } = watch('new');
    await clock.advance(100_000);
    listed = true;
    await clock.advance(3_600_000);
    expect(requestTimes.map((time) => (time - requestTimes[0]) / 1000)).toEqual([0, 30, 90, 210]);
    expect(states).toEqual(['down', 'up']);
  });

  it('does not split a throttled request, but sends it whole again later', async () => {
    let throttling = true;
    const { clock, watch, requestTimes } = simulate('OKX', { refuses: () => throttling, refusal: 'throttled' });
    const watches = ['a', 'b', 'c', 'd'].map(watch);
    await clock.advance(20_000);
    throttling = false;
    await clock.advance(20_000);
    expect(requestTimes.length).toBeLessThanOrEqual(3);
    expect(watches.map(({ states }) => states.join())).toEqual(watches.map(() => 'down,up'));
  });

  it('asks again when a request is never answered', async () => {
    const { clock, watch, requestTimes } = simulate('BYBIT', { answers: false });
    const { states } = watch('ignored');
    await clock.advance(31_000);
    expect([requestTimes.length, states]).toEqual([2, []]);
  });

  it('ends any schedule with exactly the wanted topics, and then with no socket or timer', async () => {
    const step = fc.tuple(
      fc.constantFrom('watch', 'watch', 'stop', 'renew', 'drop'),
      fc.nat(7),
      fc.constantFrom(0, 10, 400, 6000),
    );
    const schedule = fc.asyncProperty(
      fc.constantFrom(...Object.keys(PROTOCOLS)),
      fc.array(step, { maxLength: 40, size: 'max' }),
      async (name, steps) => {
        const { clock, watch, links, held } = simulate(name, { refuses: (topic) => topic === 'market-0' });
        const watches = [];
        for (const [action, index, pauseMs] of steps) {
          if (action === 'watch') watches.push({ ...watch(`market-${index}`), topic: `market-${index}` });
          if (action === 'stop') watches.splice(index, 1)[0]?.stop();
          if (action === 'renew') watches[index]?.renew();
          if (action === 'drop') for (const link of links) link.connection.reconnect();
          if (pauseMs > 0) await clock.advance(pauseMs);
        }
        await clock.advance(120_000);
        const accepted = watches.filter(({ topic }) => topic !== 'market-0');
        expect(held()).toEqual([...new Set(accepted.map(({ topic }) => topic))].sort());
        expect(watches.filter((one) => one.isUp())).toEqual(accepted);
        for (const { stop } of watches) stop();
        expect([links.size, clock.pendingTimers()]).toEqual([0, 0]);
      },
    );
    await fc.assert(schedule, { seed: 7, numRuns: 400 });
  });
});
