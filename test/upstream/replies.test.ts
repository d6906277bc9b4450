import { inspect } from 'node:util';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { route } from '../../src/upstream/http.ts';
import { testCall } from '../support/runtime.ts';
import { KEY, NO_RETRIES, openClient, reply, startServer } from './vendor.ts';

describe('a request', () => {
  it('carries its query, JSON body and key, and its answer says where it is from', async () => {
    const { vendor, client, clock } = await openClient();
    vendor.once((response, request) => request.pipe(response));
    const echo = client.endpoint({
      request: () => ({ method: 'POST', path: '/a', query: { q: 'x&y', none: undefined, n: 0 }, body: { b: 1 } }),
      decode: ({ body }) => body,
    });
    expect(await echo(null, testCall())).toEqual({
      value: { b: 1 },
      provenance: {
        source: 'KWERY',
        fetchedAtMs: clock.now(),
        sourceTimeMs: clock.now(),
        stale: false,
        simulated: true,
      },
    });
    expect(vendor.requests).toMatchObject([
      { url: '/a?q=x%26y&n=0', headers: { 'x-api-key': KEY, 'content-type': 'application/json' } },
    ]);
  });

  it('keeps each value inside its path segment', () => {
    expect(route`/pools/${'../a?b#c'}/${['x,y', 'z']}`).toBe('/pools/..%2Fa%3Fb%23c/x%2Cy,z');
    for (const value of ['.', '..', '\ud800']) {
      expect(() => route`/pools/${value}`).toThrow(expect.objectContaining({ code: 'BAD_USER_INPUT' }));
    }
  });

  it('follows a few redirects within the origin, and none to another', async () => {
    const { vendor, get, failure } = await openClient();
    const elsewhere = await startServer();
    vendor.once(reply(301, { location: '/moved' }), reply(), reply(307, { location: elsewhere.origin }));
    expect((await get()).value).toEqual({ ok: true });
    expect(vendor.paths()).toEqual(['/', '/moved']);
    expect((await failure()).message).toMatch(/redirect.*KWERY_BASE_URL/);
    expect(elsewhere.requests).toEqual([]);
    vendor.always(reply(302, { location: '/again' }));
    expect((await failure()).code).toBe('UPSTREAM_BAD_RESPONSE');
    expect(vendor.requests).toHaveLength(3 + 4);
  });
});

describe.each([
  ['identity', (text) => Buffer.from(text)],
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('a reply encoded as %s (%#)', (encoding, compress) => {
  it('is read up to the size limit, and refused past it', async () => {
    const { vendor, get, failure } = await openClient({ env: { UPSTREAM_MAX_REPLY_MB: '1' } });
    const ofSize = (bytes) => reply(200, { 'content-encoding': encoding }, compress('[1]'.padEnd(bytes)));
    vendor.once(ofSize(2 ** 20 + 1), ofSize(2 ** 20));
    expect((await failure()).message).toContain('UPSTREAM_MAX_REPLY_MB');
    expect((await get()).value).toEqual([1]);
  });
});

describe('an error', () => {
  it.each([
    [200, 'UPSTREAM_BAD_RESPONSE', 'not JSON', 'DEGRADED'],
    [401, 'UPSTREAM_DENIED', 'KWERY_API_KEY', 'DOWN'],
    [402, 'UPSTREAM_DENIED', 'credits', 'DOWN'],
    [403, 'UPSTREAM_DENIED', 'KWERY_API_KEY', 'DEGRADED'],
    [404, 'UPSTREAM_BAD_RESPONSE', 'KWERY_BASE_URL', 'DEGRADED'],
    [451, 'UPSTREAM_DENIED', 'region', 'DOWN'],
  ])('under HTTP %i is %s, names its remedy and is not retried', async (status, code, remedy, health) => {
    const { vendor, client, failure, outcomes } = await openClient();
    expect(client.health()).toBe('UNTRIED');
    vendor.always(reply(status, {}, '<html>'));
    const error = await failure();
    expect(error.extensions).toMatchObject({ code, retryable: false, source: 'KWERY' });
    expect(error.message).toContain(remedy);
    expect(outcomes).toEqual([code]);
    expect(client.health()).toBe(health);
  });

  it("goes by the endpoint's reading first, then the vendor's, then the status", async () => {
    const { vendor, get, failure } = await openClient({
      env: NO_RETRIES,
      endpoint: { classify: ({ status }) => (status === 404 ? 'answer' : undefined) },
      profile: { classify: ({ status }) => (status < 500 ? new GatewayError('UNKNOWN_MARKET', 'No.') : undefined) },
    });
    vendor.once(reply(404), reply(200), reply(502, { 'content-encoding': 'gzip' }));
    expect((await get()).value).toEqual({ ok: true });
    expect((await failure()).code).toBe('UNKNOWN_MARKET');
    expect((await failure()).code).toBe('UPSTREAM_UNAVAILABLE');
  });

  it.each([
    ['a coded error', (text) => new GatewayError('UPSTREAM_DENIED', text, { cause: new Error(text) }), 'DENIED'],
    ['any other error', (text) => new TypeError(text), 'BAD_RESPONSE'],
  ])('holds no key or address when an adapter quotes the vendor in %s', async (_, toError, code) => {
    const decode = ({ body }) => {
      throw toError(`${body.said} ${body.said.slice(0, 12)}`);
    };
    const { vendor, failure, logs } = await openClient({ endpoint: { decode } });
    const said = `${KEY} ${encodeURIComponent(KEY)} ${vendor.origin}/v1 127.0.0.1:${vendor.port}`;
    vendor.once(reply(200, {}, JSON.stringify({ said }).replace('/', '\\/')));
    const error = await failure();
    expect(error.code).toBe(`UPSTREAM_${code}`);
    const everything = inspect([error, logs]);
    expect(everything).toContain('[redacted]');
    expect(everything).not.toMatch(/canary|127\.0\.0\.1/);
  });

  it('names a refused connection without its address', async () => {
    const { vendor, failure } = await openClient({ env: NO_RETRIES });
    vendor.server.close();
    const error = await failure();
    expect(error.message).toMatch(/ECONNREFUSED.*KWERY_BASE_URL/);
    expect(inspect(error)).not.toContain('127.0.0.1');
  });
});

it('does not alter data that happens to contain a short key', async () => {
  const { vendor, get } = await openClient({ profile: { secrets: ['1234'] } });
  vendor.once(reply(200, {}, '["0.12345"]'));
  expect((await get()).value).toEqual(['0.12345']);
});
