import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ipRange } from '../../../src/config/network-types.ts';
import { clientAddress, parseAddress } from '../../../src/server/auth/addresses.ts';
import { call, openSocket, post } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

const hello = { query: '{ hello }' };
const APP = 'https://app.example';

describe('callers without a key', () => {
  it('get admin only on the sandbox', async () => {
    const scopesOf = async (options) =>
      (await post((await startServer(options)).url, { query: '{ scopes }' })).data.scopes;
    expect(await scopesOf({ env: { ALLOW_ANONYMOUS: 'true' } })).toEqual(['read', 'subscribe']);
    expect(await scopesOf({ simulated: true })).toEqual(['read', 'subscribe', 'admin']);
  });

  it('keep a public bind from starting, unless they are allowed', async () => {
    await expect(startServer({ env: { HOST: '0.0.0.0' } })).rejects.toThrow(/ALLOW_ANONYMOUS=true/);
    const { url } = await startServer({ env: { HOST: '0.0.0.0', ALLOW_ANONYMOUS: 'true' } });
    expect((await post(url, hello)).status).toBe(200);
    expect((await post(url, hello, { host: 'other.example' })).status).toBe(403);
  });

  it('are refused on a public bind with keys, where any host name will do', async () => {
    const keys = temporaryKeys();
    const key = await keys.create();
    const { url } = await startServer({ keys, env: { HOST: '0.0.0.0' } });
    expect((await post(url, hello)).status).toBe(401);
    expect((await post(url, hello, { host: 'api.example', authorization: `Bearer ${key}` })).status).toBe(200);
  });
});

describe('web pages', () => {
  const preflight = (url, origin) =>
    call(`${url}/graphql`, { method: 'OPTIONS', headers: { origin, 'access-control-request-headers': 'x-api-key' } });

  it('on loopback work by default, and none that only looks so, whose refusal is logged', async () => {
    const statusesAt = async ({ url }, origins) =>
      Promise.all(origins.map(async (origin) => (await preflight(url, origin)).status));
    const local = [
      'http://localhost:5173',
      'https://localhost',
      'http://app.localhost:3000',
      'http://127.0.0.2:1',
      'http://[::1]:8080',
    ];
    const alike = [
      'http://localhost.example',
      'http://127.0.0.1.example',
      'http://localhost@a.example',
      'http://xlocalhost',
      'http://127.0.0.256',
      'ftp://localhost',
      'http://localhost:80.example',
    ];
    const server = await startServer();
    expect(await statusesAt(server, local)).toEqual(local.map(() => 204));
    expect(await statusesAt(server, alike)).toEqual(alike.map(() => 403));
    expect(server.logs.filter((line) => line.includes('CORS_ORIGINS'))).toHaveLength(alike.length);
    for (const env of [{ CORS_ORIGINS: APP }, { HOST: '0.0.0.0', ALLOW_ANONYMOUS: 'true' }]) {
      expect(await statusesAt(await startServer({ env }), local)).toEqual(local.map(() => 403));
    }
  });

  it("of the gateway's own origin work, and no other does", async () => {
    const { url } = await startServer();
    expect((await post(url, hello, { origin: url })).status).toBe(200);
    expect((await openSocket(url, { headers: { origin: url } })).messages).toEqual([{ type: 'connection_ack' }]);
    for (const origin of [APP, 'null', `${url}.other.example`]) {
      const { status, headers } = await preflight(url, origin);
      expect([status, headers['access-control-allow-origin']]).toEqual([403, undefined]);
    }
  });

  it('in CORS_ORIGINS can read answers and refusals', async () => {
    const { url } = await startServer({ env: { CORS_ORIGINS: 'https://App.example/' } });
    expect((await preflight(url, APP)).headers).toMatchObject({
      'access-control-allow-origin': APP,
      'access-control-allow-headers': 'x-api-key',
    });
    const refused = await post(url, hello, { origin: APP, 'x-api-key': 'wrong' });
    expect([refused.status, refused.headers['access-control-allow-origin']]).toEqual([401, APP]);
  });

  it('that a key names are let in with that key alone', async () => {
    const keys = temporaryKeys();
    const [pageKey, otherKey] = [await keys.create('--origins', APP), await keys.create()];
    const { url } = await startServer({ keys, env: { ALLOW_ANONYMOUS: 'true' } });
    expect((await preflight(url, APP)).status).toBe(204);
    expect((await post(url, hello, { origin: APP, 'x-api-key': pageKey })).status).toBe(200);
    expect((await post(url, hello, { origin: APP, 'x-api-key': otherKey })).status).toBe(403);
    expect((await post(url, hello, { origin: APP })).status).toBe(403);
    expect((await post(url, hello, { origin: url, 'x-api-key': pageKey })).status).toBe(403);
  });

  it.each([
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
    [{ referer: `${APP}/page` }, 403],
    [{ 'sec-fetch-site': 'same-origin' }, 200],
    [{ 'sec-fetch-site': 'none' }, 200],
  ])('cannot spend quota through an image tag: a GET with %o gets %i', async (headers, status) => {
    const { url } = await startServer();
    expect((await call(`${url}/graphql?query={hello}`, { headers })).status).toBe(status);
  });

  it('reach the gateway by its allowed names only, while probes may use any', async () => {
    const { url } = await startServer({ env: { ALLOWED_HOSTS: 'api.example' } });
    const statusAs = async (host) => (await post(url, hello, { host })).status;
    const hosts = ['API.example:443', 'localhost:1', '[::1]:1', 'localhost.other.example', '127.0.0.1.other.example'];
    expect(await Promise.all(hosts.map(statusAs))).toEqual([200, 200, 200, 403, 403]);
    expect((await call(`${url}/healthz`, { headers: { host: 'other.example' } })).status).toBe(200);
  });
});

describe('X-Forwarded-For', () => {
  const callerFor = async (url, hops) =>
    (await post(url, { query: '{ caller }' }, { 'x-forwarded-for': hops })).data.caller;

  it('is ignored unless it comes from a configured proxy', async () => {
    const { url } = await startServer({ env: { TRUSTED_PROXIES: '10.0.0.0/8' } });
    expect(await callerFor(url, '203.0.113.7')).toBe('ip:127.0.0.1');
  });

  it('gives the last hop that is not a proxy', async () => {
    const { url } = await startServer({ env: { TRUSTED_PROXIES: '127.0.0.1,10.0.0.0/8', ALLOW_ANONYMOUS: 'true' } });
    expect(await callerFor(url, '198.51.100.1, 203.0.113.7:555, 10.1.2.3')).toBe('ip:203.0.113.7');
    expect(await callerFor(url, '[2001:db8:1:2:3::4]:555')).toBe('ip:2001:db8:1:2::/64');
    expect(await callerFor(url, '127.0.0.1, nonsense')).toBe('ip:unknown');
  });

  it("keeps a proxy's clients from passing as loopback, and counts for a key's ranges", async () => {
    const { url, keys } = await startServer({ env: { TRUSTED_PROXIES: '127.0.0.1' } });
    const headers = { 'x-forwarded-for': '203.0.113.7' };
    expect((await post(url, hello, headers)).status).toBe(401);
    const key = await keys.create('--ips', '203.0.113.0/24');
    expect((await post(url, hello, { ...headers, 'x-api-key': key })).status).toBe(200);
  });

  it('cannot be swayed by anything that the client put in front', () => {
    const proxies = [ipRange.parse('127.0.0.1')];
    const claim = fc.oneof(fc.string(), fc.ipV4(), fc.ipV6());
    const property = fc.property(claim, (claimed) => {
      expect(clientAddress(parseAddress('::ffff:127.0.0.1'), `${claimed},203.0.113.7`, proxies).network).toBe(
        '203.0.113.7',
      );
      expect(parseAddress(claimed).network).toEqual(expect.any(String));
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});

describe('/metrics', () => {
  const statusOf = async (url, headers = {}) => (await call(`${url}/metrics`, { headers })).status;

  it('is open on loopback, but not through a proxy', async () => {
    const { url } = await startServer();
    expect([await statusOf(url), await statusOf(url, { 'x-forwarded-for': '203.0.113.7' })]).toEqual([200, 401]);
  });

  it('needs its token or an admin key on a public bind', async () => {
    const open = { HOST: '0.0.0.0', ALLOW_ANONYMOUS: 'true' };
    expect(await statusOf((await startServer({ simulated: true, env: open })).url)).toBe(401);
    const { url, keys } = await startServer({ env: { ...open, METRICS_TOKEN: 'scrape' } });
    const tokens = ['scrape', await keys.create('--scopes', 'admin'), await keys.create(), 'wrong'];
    expect(await Promise.all(tokens.map((token) => statusOf(url, { authorization: `Bearer ${token}` })))).toEqual([
      200, 200, 403, 401,
    ]);
    expect((await post(url, hello, { authorization: 'Bearer scrape' })).status).toBe(401);
  });
});
