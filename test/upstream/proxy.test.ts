import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { createSettings } from '../../src/config/setting.ts';
import { proxyFor } from '../../src/upstream/proxy.ts';
import { openSocket } from '../../src/upstream/reconnecting-socket.ts';
import { testRuntime } from '../support/runtime.ts';
import { openClient, startServer } from './vendor.ts';

const BOTH = { HTTPS_PROXY: 'http://secure.test:1', HTTP_PROXY: 'plain.test:2' };

it.each([
  ['wss://api.vendor.test', BOTH, 'http://secure.test:1'],
  ['http://api.vendor.test', BOTH, 'http://plain.test:2'],
  ['https://api.vendor.test', { HTTP_PROXY: BOTH.HTTP_PROXY }, 'http://plain.test:2'],
  ['https://api.vendor.test', { ...BOTH, https_proxy: 'https://lower.test' }, 'https://lower.test'],
  ['https://api.vendor.test', { ...BOTH, NO_PROXY: 'a.test, .VENDOR.test' }, undefined],
  ['https://api.vendor.test', { ...BOTH, no_proxy: 'api.vendor.test:443' }, undefined],
  ['https://api.vendor.test', { ...BOTH, NO_PROXY: '*' }, undefined],
  ['https://api.vendor.test', { ...BOTH, NO_PROXY: 'dor.test,vendor.test:80' }, 'http://secure.test:1'],
  ['http://127.0.0.1:9', BOTH, undefined],
  ['http://localhost:9', BOTH, undefined],
  ['ws://[::1]:9', { HTTP_PROXY: 'socks5://unusable.test' }, undefined],
])('chooses the proxy for %s under %j', (url, env, origin) => {
  expect(proxyFor(createSettings(env), new URL(url))?.origin).toBe(origin);
});

it('names a proxy variable that it cannot use, without its value', () => {
  const settings = createSettings({ HTTPS_PROXY: 'socks5://me:secret@proxy.test' });
  expect(() => proxyFor(settings, new URL('https://vendor.test'))).toThrow(
    /^HTTPS_PROXY must be a URL that starts with http:\/\/ or https:\/\/\.$/,
  );
});

/** A proxy that leads every tunnel to one loopback vendor, whose made-up name is never looked up. */
async function startProxy() {
  const [proxy, vendor] = [await startServer(), await startServer()];
  const tunnels = [];
  proxy.server.on('connect', (request, client) => {
    tunnels.push([request.url, request.headers['proxy-authorization']]);
    const upstream = connect(vendor.port, '127.0.0.1');
    for (const end of [client, upstream]) end.on('error', () => {});
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(upstream).pipe(client);
  });
  return { vendor, tunnels, env: { HTTP_PROXY: `http://me:p%40ss@127.0.0.1:${proxy.port}` } };
}

const TUNNEL = ['vendor.test:81', `Basic ${btoa('me:p@ss')}`];

it('sends requests through the proxy', async () => {
  const { vendor, tunnels, env } = await startProxy();
  const { get } = await openClient({ env, profile: { baseUrl: 'http://vendor.test:81' } });
  expect((await get()).value).toEqual({ ok: true });
  expect(tunnels).toEqual([TUNNEL]);
  expect(vendor.requests[0].headers).not.toHaveProperty('proxy-authorization');
});

it('opens sockets through the proxy', async () => {
  const { vendor, tunnels, env } = await startProxy();
  new WebSocketServer({ server: vendor.server }).on('connection', (peer) => peer.send('hello'));
  const message = await new Promise((onMessage) => {
    const target = () => ({ url: 'ws://vendor.test:81' });
    const profile = { source: 'OKX' as const, target, heartbeatMs: 60_000, onMessage, onOpen() {}, onDown() {} };
    onTestFinished(openSocket(testRuntime({ env }), profile).close);
  });
  expect([message, tunnels]).toEqual(['hello', [TUNNEL]]);
});

it.each([
  ['before it answers', ''],
  ['as soon as it has agreed', 'HTTP/1.1 200 OK\r\n\r\n'],
  ['with a refusal', 'HTTP/1.1 407 No\r\n\r\n'],
])('connects once for each attempt to a proxy that hangs up %s', async (_, answer) => {
  const proxy = await startServer();
  let connections = 0;
  proxy.server.on('connect', (_request, client) => ++connections < 50 && client.end(answer));
  const env = { HTTP_PROXY: proxy.origin, UPSTREAM_RETRIES: '1' };
  const { failure, afterAttempts, clock } = await openClient({ env, profile: { baseUrl: 'http://vendor.test:81' } });
  const failed = failure();
  await afterAttempts(1, 250);
  expect(await failed).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', message: expect.stringContaining('HTTP_PROXY') });
  expect(connections).toBe(2);

  await new Promise<void>((onDown) => {
    const target = () => ({ url: 'ws://vendor.test:81' });
    const profile = { source: 'OKX' as const, target, heartbeatMs: 60_000, onMessage() {}, onOpen() {}, onDown };
    onTestFinished(openSocket(testRuntime({ env, clock }), profile).close);
  });
  expect(connections).toBe(3);
});
