import { auditServer } from 'graphql-http';
import { expect, it } from 'vitest';
import { manualClock } from '../../support/clocks.ts';
import { call, post } from '../clients.ts';
import { startServer } from '../test-server.ts';

const json = { 'content-type': 'application/json' };

it('passes the whole graphql-http audit', async () => {
  const { url } = await startServer();
  const results = await auditServer({ url: `${url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
});

it.each([
  ['broken JSON', '/graphql', { method: 'POST', headers: json, body: '{' }, 400],
  ['an empty body', '/graphql', { method: 'POST', headers: json }, 400],
  ['a null body', '/graphql', { method: 'POST', headers: json, body: 'null' }, 400],
  ['an empty batch', '/graphql', { method: 'POST', headers: json, body: '[]' }, 400],
  ['no query', '/graphql', {}, 400],
  ['broken variables', '/graphql?query={hello}&variables={', {}, 400],
  ['a mutation by GET', '/graphql?query=mutation{change}', {}, 405],
  ['another method', '/graphql', { method: 'PUT' }, 405],
  ['an unknown media type', '/graphql?query={__typename}', { headers: { accept: 'image/png' } }, 406],
  ['a subscription as JSON', '/graphql?query=subscription{ticks{n}}', { headers: { accept: 'application/json' } }, 406],
  [
    'a form',
    '/graphql',
    { method: 'POST', headers: { 'content-type': 'application/x-www-form-urlencoded' }, body: 'query={hello}' },
    415,
  ],
  [
    'JSON as plain text',
    '/graphql',
    { method: 'POST', headers: { 'content-type': 'text/plain' }, body: '{"query":"{hello}"}' },
    415,
  ],
  ['an unknown path', '/nope', {}, 404],
])('%s gets a coded error', async (_, path, options, status) => {
  const { url, probe } = await startServer({ simulated: true });
  const reply = await call(url + path, options);
  expect([reply.status, probe.resolved]).toEqual([status, 0]);
  expect(JSON.parse(reply.text).errors[0].extensions).toEqual({ code: 'BAD_USER_INPUT', retryable: false });
});

it('stops reading a body of unstated length at the limit', async () => {
  const { url } = await startServer({ env: { MAX_REQUEST_BYTES: '1024' } });
  const reply = await post(url, { query: `{ hello } #${'x'.repeat(2000)}` }, { 'transfer-encoding': 'chunked' });
  expect([reply.status, reply.code]).toEqual([413, 'LIMIT_EXCEEDED']);
});

it('answers a client that offers an upgrade to HTTP/2', async () => {
  const { url } = await startServer();
  const reply = await post(url, { query: '{ hello }' }, { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' });
  expect(reply.data).toEqual({ hello: 'world' });
});

it('aborts the work of a client that leaves, and logs no error', async () => {
  const { url, probe, logs } = await startServer();
  const leaving = new AbortController();
  const reply = fetch(`${url}/graphql?query={held}`, { signal: leaving.signal }).catch(() => {});
  await expect.poll(() => probe.held.length).toBe(1);
  leaving.abort();
  await reply;
  await expect.poll(() => probe.aborted).toBe(1);
  expect(logs).toEqual([]);
});

it('keeps a well-formed request id, replaces any other, and logs the operation under it', async () => {
  const { url, logs } = await startServer({ env: { LOG_LEVEL: 'debug' } });
  const kept = await post(url, { query: 'query Hi { hello }' }, { 'x-request-id': 'trace-1' });
  const replaced = await post(url, { query: '{ hello }' }, { 'x-request-id': '<b>' });
  expect([kept.headers['x-request-id'], replaced.headers['x-request-id']]).toEqual([
    'trace-1',
    expect.stringMatching(/^\w+-\d+$/),
  ]);
  expect(JSON.parse(logs[0])).toMatchObject({
    requestId: 'trace-1',
    name: 'Hi',
    caller: 'ip:127.0.0.1',
    cost: 1,
    outcome: 'OK',
  });
});

it('drops a client that does not read its large answer', async () => {
  const clock = manualClock();
  const { url } = await startServer({ clock });
  const idleTimers = clock.pendingTimers();
  const unread = await fetch(`${url}/graphql?query={padding(bytes:30000000)}`, {
    headers: { 'accept-encoding': 'identity' },
  });
  expect(clock.pendingTimers()).toBe(idleTimers + 1);
  await clock.advance(60_000);
  await expect(unread.text()).rejects.toThrow();
});

it('names the port when it is in use', async () => {
  const { port } = await startServer();
  await expect(startServer({ env: { PORT: String(port) } })).rejects.toMatchObject({
    name: 'StartupError',
    message: expect.stringContaining(`Port ${port} is in use`),
  });
});
