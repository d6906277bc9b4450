import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { manualClock } from '../../support/clocks.ts';
import { call, openSocket, openStream, post } from '../clients.ts';
import { startServer } from '../test-server.ts';

const ticks = 'subscription { ticks { n } }';

/** One subscription on a connection of its own, seen in the same way on both transports. */
const SUBSCRIBERS = {
  async ws(url: string, query: string) {
    const socket = await openSocket(url);
    if (!socket.closed) socket.start('1', query);
    const resultOf = ({ type, payload }) => (type === 'error' ? { errors: payload } : payload);
    return {
      results: () => socket.of('1').map(resultOf),
      ended: () => socket.closed !== undefined,
      farewell: () => `${socket.closed?.code} ${socket.closed?.reason}`,
      reading: socket.ws,
      leave: () => socket.ws.terminate(),
    };
  },
  async sse(url: string, query: string) {
    const stream = await openStream(url, { query });
    return {
      results: () => stream.results,
      ended: () => stream.ended,
      farewell: () => stream.results.at(-1)?.errors?.[0].extensions.code ?? '',
      reading: stream.response,
      leave: () => stream.response.destroy(),
    };
  },
};

describe.each(Object.entries(SUBSCRIBERS))('over %s', (transport, subscribe) => {
  const padded = 'subscription { ticks { n padding } }';
  const padding = 'x'.repeat(4000);
  const lastTick = (client) => client.results().at(-1)?.data?.ticks.n;

  it('each event has a fresh context and share of upstream calls', async () => {
    const { url, probe } = await startServer({ env: { MAX_UPSTREAM_CALLS_PER_OPERATION: '2' } });
    const client = await subscribe(url, 'subscription { ticks { contextNumber spend(calls: 2) } }');
    await expect.poll(() => probe.mailboxes.size).toBe(1);
    for (const n of [1, 2, 3]) probe.push({ n, closed: true });
    await expect
      .poll(client.results)
      .toEqual([1, 2, 3].map((contextNumber) => ({ data: { ticks: { contextNumber, spend: 2 } } })));
    client.leave();
    await expect.poll(() => probe.mailboxes.size).toBe(0);
  });

  it('only events that ask a vendor count against the rate', async () => {
    const { url, probe } = await startServer({ env: { RATE_LIMIT_PER_MINUTE: '3' } });
    const [free, costly] = [
      await subscribe(url, ticks),
      await subscribe(url, 'subscription { ticks { n spend(calls: 1) } }'),
    ];
    await expect.poll(() => probe.mailboxes.size).toBe(2);
    for (const n of [1, 2, 3, 4]) probe.push({ n, closed: true });
    const seen = (client) => client.results().map(({ data, errors }) => data?.ticks.n ?? errors[0].extensions.code);
    await expect
      .poll(() => [seen(free), seen(costly)])
      .toEqual([
        [1, 2, 3, 4],
        [1, 2, 'RATE_LIMITED'],
      ]);
  });

  it('a source that arrives after its client has left is ended', async () => {
    const { url, probe } = await startServer();
    const client = await subscribe(url, 'subscription { ticks(held: true) { n } }');
    await expect.poll(() => probe.held.length).toBe(1);
    client.leave();
    await expect
      .poll(async () => (await call(`${url}/metrics`)).text)
      .toContain(`connections{transport="${transport}"} 0`);
    probe.release();
    await expect.poll(() => probe.mailboxes.size).toBe(0);
  });

  it('a source that arrives after the deadline is ended', async () => {
    const { url, probe } = await startServer({ env: { OPERATION_TIMEOUT_MS: '10' } });
    const client = await subscribe(url, 'subscription { ticks(held: true) { n } }');
    await expect.poll(() => client.results()[0]?.errors[0].extensions.code).toBe('LIMIT_EXCEEDED');
    probe.release();
    await expect.poll(() => probe.mailboxes.size).toBe(0);
  });

  it('a client that stops reading for 50,000 ticks is sent a bounded part, while another stays current', async () => {
    const { url, probe } = await startServer();
    const [stalled, reader] = [await subscribe(url, padded), await subscribe(url, ticks)];
    await expect.poll(() => probe.mailboxes.size).toBe(2);
    stalled.reading.pause();
    for (let n = 1; n <= 50_000; n++) {
      probe.push({ n, padding });
      if (n % 5 === 0) await setImmediate();
    }
    await expect.poll(() => lastTick(reader)).toBe(50_000);

    stalled.reading.resume();
    await expect.poll(() => lastTick(stalled)).toBe(50_000);
    // All that it now reads was held for it, nearly all by the kernel. Unpaced, that would be 20,000 messages, or 80 MB.
    expect(stalled.results().length).toBeLessThan(4000);
  });

  it('a reader that misses too many closed candles gets none out of order, and is told to resume', async () => {
    const { url, probe } = await startServer();
    const client = await subscribe(url, padded);
    await expect.poll(() => probe.mailboxes.size).toBe(1);
    client.reading.pause();
    for (let n = 0; probe.mailboxes.size > 0 && n < 20_000; n++)
      await setImmediate(probe.push({ n, padding, closed: true }));

    client.reading.resume();
    await expect.poll(client.ended).toBe(true);
    expect(client.farewell()).toMatch(transport === 'ws' ? /^1013 LIMIT_EXCEEDED/ : /^LIMIT_EXCEEDED/);
    const received = client.results().flatMap(({ data }) => data?.ticks.n ?? []);
    expect(received).toEqual(received.map((_, index) => index));
  });

  it('a client that never reads again is dropped', async () => {
    const clock = manualClock();
    const { url, probe, close } = await startServer({ clock });
    const client = await subscribe(url, padded);
    await expect.poll(() => probe.mailboxes.size).toBe(1);
    client.reading.pause();
    for (let n = 0; n < 40; n++) await setImmediate(probe.push({ n, padding: 'x'.repeat(1_000_000) }));

    await clock.advance(63_000);
    expect(probe.mailboxes.size).toBe(0);
    expect((await call(`${url}/metrics`)).text).toContain(`slow_readers_total{transport="${transport}"} 1`);
    // The clock stands still, so this would wait for ever if the connection were still open.
    await close();
  });

  it('a caller has only so many connections, and gets one back by closing it', async () => {
    const { url, probe } = await startServer({ env: { MAX_SOCKETS_PER_CALLER: '1' } });
    const first = await subscribe(url, ticks);
    await expect.poll(() => probe.mailboxes.size).toBe(1);
    await expect.poll((await subscribe(url, ticks)).farewell).toContain('LIMIT_EXCEEDED');
    first.leave();
    await expect.poll(() => probe.mailboxes.size).toBe(0);
    await subscribe(url, ticks);
    await expect.poll(() => probe.mailboxes.size).toBe(1);
  });
});

describe('a WebSocket', () => {
  it('keeps its other subscriptions when one fails, in whatever way', async () => {
    const { url, probe } = await startServer();
    const socket = await openSocket(url);
    const queries = {
      breaks: ticks,
      good: ticks,
      syntax: 'subscription {',
      unknown: 'subscription { unknownMarket }',
      bug: 'subscription { bug }',
    };
    for (const [id, query] of Object.entries(queries)) socket.start(id, query);
    await expect.poll(() => probe.mailboxes.size).toBe(2);
    [...probe.mailboxes][0].fail(new Error('canary-secret'));
    probe.push({ n: 1 });

    const seen = (id) =>
      socket.of(id).map(({ type, payload }) => (type === 'error' ? payload[0].extensions.code : type));
    await expect
      .poll(() => Object.keys(queries).flatMap(seen))
      .toEqual(['INTERNAL_SERVER_ERROR', 'next', 'GRAPHQL_PARSE_FAILED', 'UNKNOWN_MARKET', 'INTERNAL_SERVER_ERROR']);
    expect(JSON.stringify(socket.messages)).not.toContain('canary');
  });

  it('runs only so many operations, and frees a place and its id on complete', async () => {
    const { url, probe } = await startServer({ env: { MAX_SUBSCRIPTIONS_PER_SOCKET: '1' } });
    const socket = await openSocket(url);
    socket.start('1', '{ held }');
    socket.start('2', ticks);
    await expect
      .poll(() => [socket.of('2')[0]?.payload[0].extensions.code, probe.held.length])
      .toEqual(['LIMIT_EXCEEDED', 1]);
    socket.send({ id: '1', type: 'complete' });
    socket.start('1', '{ hello }');
    await expect
      .poll(() => socket.of('1').map(({ payload }) => payload))
      .toEqual([{ data: { hello: 'world' } }, undefined]);
    expect(probe.aborted).toBe(1);
  });

  it('is closed when the answers that it does not read pass 32 MiB', async () => {
    const { url, probe } = await startServer({ clock: manualClock() });
    const socket = await openSocket(url);
    for (let i = 0; i < 16; i++) socket.start(`${i}`, '{ held padding(bytes: 4000000) }');
    await expect.poll(() => probe.held.length).toBe(16);
    socket.ws.pause();
    probe.release();
    await expect
      .poll(async () => (await call(`${url}/metrics`)).text)
      .toContain('wickgate_slow_readers_total{transport="ws"} 1');
    socket.ws.resume();
    await expect.poll(() => socket.closed?.code).toBe(1013);
    const answers = socket.messages.filter(({ type }) => type === 'next').length;
    expect([answers >= 8, answers < 16]).toEqual([true, true]);
  });

  const subscribe = { id: '1', type: 'subscribe', payload: { query: ticks } };
  it.each([
    ['the wrong subprotocol', { protocol: 'graphql-ws', init: null }, [], 4406],
    ['no subprotocol', { protocol: [], init: null }, [], 4406],
    ['a message of no known shape', {}, [{ type: 'subscribe' }], 4400],
    ["a message that is the server's to send", {}, [{ type: 'connection_ack' }], 4400],
    ['an operation before connection_init', { init: null }, [subscribe], 4401],
    ['a key that is not text', { init: { apiKey: { a: 1 } } }, [], 4401],
    ['a second connection_init', {}, [{ type: 'connection_init' }], 4429],
    ['an id that is in use', {}, [subscribe, subscribe], 4409],
  ])('is closed for %s', async (_, options, messages, code) => {
    const { url, probe } = await startServer();
    const socket = await openSocket(url, options);
    for (const message of messages) socket.send(message);
    await expect.poll(() => [socket.closed?.code, probe.mailboxes.size]).toEqual([code, 0]);
  });

  it('serves messages that arrive together: the first operation, and an id that is used again at once', async () => {
    const { url, probe } = await startServer();
    const socket = await openSocket(url, { init: null });
    socket.ws._socket.cork();
    for (const message of [{ type: 'connection_init' }, subscribe, { id: '1', type: 'complete' }, subscribe])
      socket.send(message);
    socket.start('2', '{ hello }');
    socket.ws._socket.uncork();
    await expect.poll(() => [socket.of('2').length, probe.mailboxes.size]).toEqual([2, 1]);
    probe.push({ n: 1 });
    await expect.poll(() => socket.of('1').map(({ type }) => type)).toEqual(['next']);
  });

  it('is closed when connection_init does not come, and dropped when it answers no pings', async () => {
    const clock = manualClock();
    const { url, probe } = await startServer({ clock });
    const [silent, gone] = [await openSocket(url, { init: null }), await openSocket(url)];
    gone.start('1', ticks);
    gone.ws.pause();
    await clock.advance(5000);
    await expect.poll(() => [silent.closed?.code, probe.mailboxes.size]).toEqual([4408, 1]);
    await clock.advance(80_000);
    await expect.poll(() => probe.mailboxes.size).toBe(0);
  });
});

describe('closing', () => {
  it('fails readiness, finishes running operations, ends connections and leaves no timer', async () => {
    const clock = manualClock();
    const { url, probe, close } = await startServer({ clock });
    const [idle, busy, stream] = [
      await openSocket(url),
      await openSocket(url),
      await openStream(url, { query: ticks }),
    ];
    idle.start('1', ticks);
    busy.start('1', '{ held }');
    const running = post(url, { query: '{ held }' });
    await expect.poll(() => [probe.held.length, probe.mailboxes.size]).toEqual([2, 2]);
    expect((await call(`${url}/readyz`)).status).toBe(200);

    const closed = close();
    expect([(await call(`${url}/readyz`)).status, (await call(`${url}/healthz`)).status]).toEqual([503, 200]);
    expect(await post(url, { query: '{ hello }' })).toMatchObject({
      status: 503,
      errors: [{ extensions: { retryable: true } }],
    });
    await expect
      .poll(() => [idle.closed?.code, stream.ended, stream.completed, busy.closed])
      .toEqual([1001, true, false, undefined]);

    probe.release();
    await closed;
    expect((await running).data).toEqual({ held: 'released' });
    await expect.poll(() => busy.closed?.code).toBe(1001);
    expect(busy.of('1')[0].payload.data).toEqual({ held: 'released' });
    expect([probe.mailboxes.size, clock.pendingTimers()]).toEqual([0, 0]);
  });

  it('serves on through the delay, and cuts what outlasts the grace', async () => {
    const clock = manualClock();
    const { url, probe, close } = await startServer({ clock, env: { SHUTDOWN_DELAY_MS: '1000' } });
    const closed = close();
    const running = post(url, { query: '{ held }' }).catch((error) => error.code);
    await expect.poll(() => probe.held.length).toBe(1);
    expect((await call(`${url}/readyz`)).status).toBe(503);
    await clock.advance(9000);
    await closed;
    expect(await running).toBe('ECONNRESET');
    await expect.poll(() => probe.aborted).toBe(1);
  });
});
