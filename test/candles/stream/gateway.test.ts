import { createClient } from 'graphql-sse';
import { describe, expect, it, onTestFinished } from 'vitest';
import { steppedClock } from '../../sources/conformance/suite/session.ts';
import { shiftedClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';

const FIELDS = 'id openTime open high low close volume quoteVolume trades closed';
const UPDATES = `subscription ($market: String!, $interval: Interval!, $from: DateTime) {
  candleUpdates(market: $market, interval: $interval, from: $from) { kind candle { ${FIELDS} } }
}`;
const CANDLES = `query ($market: String!, $interval: Interval!, $from: DateTime, $to: DateTime) {
  candles(market: $market, interval: $interval, from: $from, to: $to) { nodes { ${FIELDS} } }
}`;
const BITCOIN = { market: 'binance:BTC/USDT', interval: 'MINUTE_1' };
const ROOMY = { RATE_LIMIT_PER_MINUTE: '0', MAX_SUBSCRIPTIONS_PER_SOCKET: '1000' };

async function start(source: 'BINANCE' | 'KUCOIN' = 'BINANCE', env: Record<string, string> = {}) {
  const clock = shiftedClock('2026-03-10T12:00:30Z');
  const gateway = await startTestGateway({ sources: [source], clock, env: { STREAM_LINGER_SECONDS: '0', ...env } });

  /** What a second gateway answers, whose cache the stream has never touched. */
  async function freshCandles(variables: object) {
    const other = await startTestGateway({ sources: [source], clock, sandbox: gateway.sandbox });
    return (await other.data(CANDLES, variables)).candles.nodes;
  }
  return { ...gateway, clock, freshCandles, upstream: gateway.vendor(source) };
}

function closedIn(messages) {
  return messages.map(({ candleUpdates }) => candleUpdates.candle).filter(({ closed }) => closed);
}

describe('candleUpdates', () => {
  it('sends a snapshot and then live candles to the graphql-ws client', async () => {
    const { subscribe } = await start();
    const { messages, errors } = subscribe(UPDATES, BITCOIN);
    await expect.poll(() => messages.length).toBeGreaterThan(1);
    expect(messages.slice(0, 2)).toMatchObject([
      { candleUpdates: { kind: 'SNAPSHOT', candle: { openTime: '2026-03-10T12:00:00.000Z', closed: false } } },
      { candleUpdates: { kind: 'LIVE' } },
    ]);
    expect(errors).toEqual([]);
  });

  it('replays and goes live over server-sent events, and lets go when the client does', async () => {
    const { url, services, upstream, freshCandles } = await start();
    const client = createClient({ url: `${url}/graphql`, retryAttempts: 0 });
    onTestFinished(() => client.dispose());
    const variables = { ...BITCOIN, from: '2026-03-10T11:50:20Z' };
    const messages = [];
    for await (const { data } of client.iterate({ query: UPDATES, variables })) {
      messages.push(data);
      if (data.candleUpdates.kind === 'LIVE') break;
    }
    expect(messages.map(({ candleUpdates }) => candleUpdates.kind)).toEqual([...Array(11).fill('BACKFILL'), 'LIVE']);
    const range = { from: '2026-03-10T11:50:00Z', to: '2026-03-10T12:00:00Z' };
    expect(closedIn(messages).slice(0, 10)).toEqual(await freshCandles({ ...BITCOIN, ...range }));
    await expect.poll(() => [services.stream.stats(), upstream.topics()]).toEqual([{ subscribers: 0, feeds: 0 }, []]);
  });

  it.each([
    ['BINANCE', 'binance:BTC/USDT'],
    ['KUCOIN', 'kucoin:BTC/USDT'],
  ] as const)('fills the gap after the socket of %s dropped', async (source, market) => {
    const { subscribe, upstream, clock, freshCandles } = await start(source);
    const { messages } = subscribe(UPDATES, { ...BITCOIN, market });
    await expect.poll(() => upstream.topics()).toHaveLength(1);
    upstream.dropSockets();
    clock.jump(5 * 60_000);
    await expect.poll(() => closedIn(messages).length).toBeGreaterThanOrEqual(5);
    const range = { from: '2026-03-10T12:00:00Z', to: '2026-03-10T12:05:00Z' };
    expect(closedIn(messages).slice(0, 5)).toEqual(await freshCandles({ ...BITCOIN, market, ...range }));
    await expect.poll(() => upstream.topics()).toHaveLength(1);
  });

  it('keeps moving when the socket falls silent, and subscribes anew', async () => {
    const { subscribe, upstream } = await start('BINANCE', { STREAM_SILENCE_SECONDS: '1' });
    const { messages } = subscribe(UPDATES, BITCOIN);
    await expect.poll(() => upstream.topics()).toHaveLength(1);
    const [muted] = upstream.connections;
    upstream.muteSockets();
    const before = messages.length;
    await expect.poll(() => messages.length).toBeGreaterThan(before + 1);
    await expect
      .poll(() => upstream.connections.some((other) => other !== muted && other.topics.size === 1))
      .toBe(true);
  });

  it.each(['refused', 'silent'])("polls KuCoin's five-minute candles if their topic is %s", async (fiveMinuteTopic) => {
    const clock = steppedClock('2026-03-10T12:00:30Z');
    const { subscribe, vendor } = await startTestGateway({ sources: ['KUCOIN'], clock, readings: { fiveMinuteTopic } });
    const { messages, errors } = subscribe(UPDATES, { market: 'kucoin:BTC/USDT', interval: 'MINUTE_5' });
    await expect.poll(() => vendor('KUCOIN').connections[0]?.received.length).toBeGreaterThan(0);
    clock.jump(5 * 60_000);
    await expect.poll(() => messages.at(-1).candleUpdates.candle.openTime).toBe('2026-03-10T12:05:00.000Z');
    expect([closedIn(messages).map(({ openTime }) => openTime), errors]).toEqual([['2026-03-10T12:00:00.000Z'], []]);
  });

  it('costs one upstream subscription for 1,000 subscribers, and none after they leave', async () => {
    const { subscribe, upstream, services } = await start('BINANCE', ROOMY);
    const subscriptions = Array.from({ length: 1000 }, () => subscribe(UPDATES, BITCOIN));
    await expect.poll(() => subscriptions.every(({ messages }) => messages.length > 1)).toBe(true);
    await expect.poll(() => upstream.topics()).toHaveLength(1);
    expect(services.stream.stats()).toEqual({ subscribers: 1000, feeds: 1 });
    for (const { stop } of subscriptions) stop();
    await expect.poll(() => [services.stream.stats(), upstream.topics()]).toEqual([{ subscribers: 0, feeds: 0 }, []]);
  });

  it.each([
    ['MOXIE', 'moxie:USDT/NGN'],
    ['KWERY', 'kwery:hyperliquid:BTC'],
  ] as const)(
    'learns from the health route of %s that it is down, long before the next poll',
    async (source, market) => {
      const clock = steppedClock('2026-03-10T12:10:00Z');
      const { subscribe, vendor } = await startTestGateway({
        sources: [source],
        clock,
        env: { UPSTREAM_RETRIES: '0' },
      });
      const { messages } = subscribe(
        `subscription { candleUpdates(market: "${market}", interval: HOUR_1, status: true) { kind stale } }`,
      );
      await expect.poll(() => messages.length).toBe(1);
      vendor(source).fail({ status: 503, body: {} });
      const { length } = vendor(source).requests;
      clock.jump(15_000);
      await expect.poll(() => messages.at(-1).candleUpdates).toEqual({ kind: 'STATUS', stale: true });
      expect(vendor(source).requests[length].path).toBe('/v1/health');
    },
  );

  it('lets go of a subscriber who leaves while the backfill hangs', async () => {
    const { subscribe, upstream, services } = await start();
    const first = subscribe(UPDATES, BITCOIN);
    await expect.poll(() => first.messages.length).toBeGreaterThan(0);
    upstream.fail('hang');
    const second = subscribe(UPDATES, { ...BITCOIN, from: '2026-03-09T12:00:00Z' });
    await expect.poll(() => services.stream.stats().subscribers).toBe(2);
    first.stop();
    second.stop();
    await expect.poll(() => [services.stream.stats(), upstream.topics()]).toEqual([{ subscribers: 0, feeds: 0 }, []]);
    expect(second.messages).toEqual([]);
  });

  it('ends only the failing subscriptions of a connection, each with its code', async () => {
    const { subscribe, upstream } = await start('BINANCE', { BINANCE_WS_URL: 'off' });
    const healthy = subscribe(UPDATES, BITCOIN);
    const delisted = subscribe(UPDATES, { ...BITCOIN, market: 'binance:ETH/USDT' });
    const unknown = subscribe(UPDATES, { ...BITCOIN, market: 'binance:NO/SUCH' });
    const tooOld = subscribe(UPDATES, { ...BITCOIN, from: '2025-01-01' });
    await expect.poll(() => delisted.messages.length).toBeGreaterThan(0);
    upstream.override(({ query }) =>
      query.get('symbol') === 'ETHUSDT' ? { status: 400, body: { code: -1121, msg: 'Invalid symbol.' } } : undefined,
    );
    const failing = [delisted, unknown, tooOld];
    await expect
      .poll(() => failing.map(({ errors }) => errors[0]?.extensions?.code))
      .toEqual(['UNKNOWN_MARKET', 'UNKNOWN_MARKET', 'BAD_USER_INPUT']);
    const before = healthy.messages.length;
    await expect.poll(() => healthy.messages.length).toBeGreaterThan(before);
    expect([healthy.ended, healthy.errors]).toEqual([false, []]);
  });
});
