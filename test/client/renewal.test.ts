import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createClient } from 'wickgate/client';
import { WebSocketServer } from 'ws';

const closeWith = (code) => (_, accept) => accept((socket) => socket.close(code));

/** Ways for a gateway, or what stands before it, to fail one connection. */
const FAULTS = {
  'a reset connection': (stream) => stream.destroy(),
  'a 503 on the upgrade': (stream) => stream.end('HTTP/1.1 503 Service Unavailable\r\n\r\n'),
  'an upgrade that is never answered': () => {},
  'a socket that is never acknowledged': (_, accept) => accept((socket) => socket.pause()),
  'a socket that falls silent': (_, accept) =>
    accept((socket) => socket.once('message', () => socket.send('{"type":"connection_ack"}'))),
  'close code 1006': (_, accept) => accept((socket) => socket.terminate()),
  ...Object.fromEntries([1001, 1011, 1013, 4429, 4500].map((code) => [`close code ${code}`, closeWith(code)])),
};

function answer(socket) {
  socket.on('message', (text) => {
    const { type, id } = JSON.parse(text);
    if (type === 'connection_init') socket.send('{"type":"connection_ack"}');
    if (type === 'ping') socket.send('{"type":"pong"}');
    if (type === 'subscribe') socket.send(JSON.stringify({ type: 'next', id, payload: { data: { n: 1 } } }));
  });
}

/** Subscribes at a server that fails until it is mended. The client's time passes only while a test waits. */
async function subscribe(fault, options) {
  const sockets = new WebSocketServer({ noServer: true });
  const streams = [];
  let isMended = false;
  const server = createServer().on('upgrade', (request, stream, head) => {
    streams.push(stream.on('error', () => {}));
    const accept = (serve) => sockets.handleUpgrade(request, stream, head, serve);
    isMended ? accept(answer) : fault(stream, accept);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const client = createClient({ url: `http://127.0.0.1:${server.address().port}` });
  onTestFinished(() => {
    client.close();
    for (const stream of streams) stream.destroy();
    server.close();
    vi.useRealTimers();
  });
  const seen = { next: [], end: [], interrupted: [] };
  const sink = Object.fromEntries(Object.keys(seen).map((name) => [name, (value) => seen[name].push(value)]));
  return {
    seen,
    streams,
    stop: client.subscribe('subscription { n }', {}, sink, options),
    mend() {
      isMended = true;
    },
    later: (read) => expect.poll(() => vi.advanceTimersByTimeAsync(2000).then(read), { interval: 5 }),
  };
}

describe('a subscription', () => {
  it.each(Object.keys(FAULTS))('with `renew` outlives %s, many times over', async (name) => {
    const { seen, mend, later } = await subscribe(FAULTS[name], { renew: true });
    await later(() => seen.interrupted.length).toBeGreaterThan(6);
    mend();
    await later(() => seen.next[0]).toEqual({ data: { n: 1 }, errors: [] });
    expect(seen.end).toEqual([]);
  });

  it.each(Object.keys(FAULTS))('without `renew` ends at %s', async (name) => {
    const { seen, later, streams } = await subscribe(FAULTS[name]);
    await later(() => seen.end).toMatchObject([{ code: 'NETWORK', retryable: true }]);
    await vi.advanceTimersByTimeAsync(60_000);
    expect([streams.length, seen.end.length, seen.interrupted.length]).toEqual([1, 1, 0]);
  });

  it('with `renew` ends when its key is refused', async () => {
    const { seen, later } = await subscribe(closeWith(4401), { renew: true });
    await later(() => seen.end).toMatchObject([{ code: 'UNAUTHENTICATED' }]);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('stops trying when it is ended during an outage', async () => {
    const { seen, stop } = await subscribe(closeWith(1013), { renew: true });
    await expect.poll(() => seen.interrupted, { interval: 1 }).not.toEqual([]);
    stop();
    expect(vi.getTimerCount()).toBe(0);
  });
});
