import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { openSocket } from '../../src/upstream/reconnecting-socket.ts';
import { manualClock } from '../support/clocks.ts';
import { testRuntime } from '../support/runtime.ts';
import { KEY, startServer } from './vendor.ts';

async function connect({ profile = {}, env = {}, accepts = true } = {}) {
  const vendor = await startServer();
  const peers = [];
  const heard = [];
  if (accepts) {
    new WebSocketServer({ server: vendor.server, autoPong: false }).on('connection', (peer) => {
      peers.push(peer);
      peer.on('message', (data) => heard.push(String(data))).on('ping', () => heard.push('protocol ping'));
    });
  } else {
    vendor.server.on('upgrade', (_, stream) => peers.push(stream.on('error', () => {})));
  }
  const clock = manualClock();
  const events = [];
  const warnings = [];
  const runtime = testRuntime({ clock, env });
  const socket = openSocket(
    { ...runtime, logger: { ...runtime.logger, warn: (fields) => warnings.push(fields) } },
    {
      source: 'KLINE',
      target: () => ({ url: vendor.origin.replace('http', 'ws'), headers: { authorization: `Bearer ${KEY}` } }),
      heartbeatMs: 1000,
      onOpen: () => events.push('open'),
      onMessage: (message) => events.push(message),
      onDown: () => events.push('down'),
      ...profile,
    },
  );
  onTestFinished(() => socket.close());
  const until = (...expected) => expect.poll(() => events).toEqual(expected);
  return { socket, clock, peers, heard, events, warnings, until };
}

it('passes on JSON without loss, and other text as it is', async () => {
  const { peers, until } = await connect();
  await until('open');
  for (const text of ['[0.12345678901234567891]', 'pong', 'null']) peers[0].send(text);
  await until('open', ['0.12345678901234567891'], 'pong', null);
});

it.each([
  [{}, 'protocol ping'],
  [{ ping: () => ({ op: 'ping' }) }, '{"op":"ping"}'],
])('sends a heartbeat (%#)', async (profile, ping) => {
  const { clock, heard, until } = await connect({ profile });
  await until('open');
  await clock.advance(2000);
  await expect.poll(() => heard).toEqual([ping, ping]);
});

it('keeps a connection that speaks, and replaces one that falls silent', async () => {
  const { clock, peers, events, until } = await connect();
  await until('open');
  await clock.advance(2500);
  peers[0].send('1');
  await until('open', 1);
  await clock.advance(2500);
  expect(events).toEqual(['open', 1]);
  await clock.advance(625 + 250);
  await until('open', 1, 'down', 'open');
});

it('backs off while connections keep dropping, and starts afresh after a stable one', async () => {
  const { clock, peers, events, warnings } = await connect({ profile: { heartbeatMs: 60_000 } });
  for (const [i, [lifeMs, ceilingMs]] of [250, 500, 1000, 250].map((ms, i) => [i === 3 ? 5000 : 0, ms]).entries()) {
    await expect.poll(() => events.length).toBe(2 * i + 1);
    await clock.advance(lifeMs);
    peers[i].terminate();
    await expect.poll(() => warnings.length).toBe(i + 1);
    expect(warnings[i].retryInMs).toBeGreaterThanOrEqual(ceilingMs / 2);
    expect(warnings[i].retryInMs).toBeLessThanOrEqual(ceilingMs);
    await clock.advance(ceilingMs);
  }
});

it('gives up on a handshake that hangs', async () => {
  const { clock, peers, events } = await connect({ accepts: false });
  await expect.poll(() => peers.length).toBe(1);
  await clock.advance(10_250);
  expect(events).toEqual(['down']);
  await expect.poll(() => peers.length).toBe(2);
});

it('tries again when the target cannot be found', async () => {
  const { clock, until } = await connect({ profile: { target: () => Promise.reject(new Error('No token')) } });
  await until('down');
  await clock.advance(250);
  await until('down', 'down');
});

it('drops a connection that sends too large a message', async () => {
  const { peers, until } = await connect({ env: { UPSTREAM_MAX_REPLY_MB: '1' } });
  await until('open');
  peers[0].on('error', () => {}).send('x'.repeat(2 ** 20 + 1));
  await until('open', 'down');
});

it('drops a connection whose message the adapter cannot handle, and logs no key', async () => {
  const onMessage = (message) => {
    throw new Error(message);
  };
  const { peers, warnings, until } = await connect({ profile: { onMessage } });
  await until('open');
  peers[0].send(`Bad key ${KEY}`);
  await until('open', 'down');
  expect(warnings[0].reason).toBe('Error: Bad key [redacted]');
});

it('leaves no connection or timer when it is closed, and reports no loss', async () => {
  const { socket, clock, peers, events, until } = await connect();
  await until('open');
  socket.close();
  await expect.poll(() => peers[0].readyState).toBe(peers[0].CLOSED);
  expect([events, clock.pendingTimers()]).toEqual([['open'], 0]);
});
