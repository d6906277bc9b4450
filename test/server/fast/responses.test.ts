import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { request } from 'undici';
import { describe, expect, it } from 'vitest';
import { createSettings } from '../../../src/config/setting.ts';
import { runKeysCommand } from '../../../src/server/auth/keys/command.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { scratchFolder } from '../../support/process.ts';
import { post, TRANSPORTS } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

const page = (range: string) =>
  `{ candles(market: "binance:BTC/USDT", interval: MINUTE_1, ${range}) { nodes { openTime close } } }`;
const SETTLED = page('from: "2026-01-01", to: "2026-01-01T02:00Z"');
const LATEST = page('last: 1');
const BTC = { base: 'BTC', quote: 'USDT', venue: 'binance' };

async function start(options = {}) {
  const clock = frozenClock();
  const gateway = await startTestGateway({ sources: ['BINANCE'], clock, simulated: false, ...options });
  async function get(params, headers = {}) {
    const reply = await request(
      `${gateway.url}/graphql?${new URLSearchParams(typeof params === 'string' ? { query: params } : params)}`,
      { headers },
    );
    return { status: reply.statusCode, headers: reply.headers, bytes: Buffer.from(await reply.body.arrayBuffer()) };
  }
  const metrics = async () => (await fetch(`${gateway.url}/metrics`)).text();
  return {
    ...gateway,
    clock,
    get,
    metrics,
    hits: async () => Number(/cache="responses",result="hit"} (\d+)/.exec(await metrics())?.[1] ?? 0),
    async thrice(query: string, headers?) {
      for (let i = 0; i < 2; i++) await gateway.query(query, undefined, headers);
      return gateway.query(query, undefined, headers);
    },
  };
}

async function withKeys(...optionLists: string[][]) {
  const env = { API_KEYS_FILE: join(scratchFolder(), 'keys.json') };
  const headers = [];
  for (const options of optionLists) {
    const lines = [];
    await runKeysCommand(['create', ...options], createSettings(env), (line) => lines.push(line));
    headers.push({ 'x-api-key': lines[1] });
  }
  return { env, headers };
}

describe('the response cache', () => {
  it('serves a forming candle only within its lifetime', async () => {
    const { thrice, data, hits, clock, world } = await start();
    await thrice(LATEST);
    expect(await hits()).toBe(1);
    clock.jump(20_000);
    expect((await data(LATEST)).candles.nodes[0].close).toBe(world.price(BTC));
    expect(await hits()).toBe(1);
  });

  it('never answers with an older state than the stream has sent', async () => {
    const { thrice, data, hits, subscribe, vendor, world, clock } = await start();
    const [{ openTime }] = (await thrice(LATEST)).data.candles.nodes;
    expect(await hits()).toBe(1);
    const live = subscribe(
      'subscription { candleUpdates(market: "binance:BTC/USDT", interval: MINUTE_1) { candle { close } } }',
    );
    await expect.poll(() => vendor('BINANCE').topics().length + live.messages.length).toBeGreaterThan(1);

    const [t, price] = [Date.parse(openTime), world.price(BTC)];
    const k = {
      t,
      T: t + 59_999,
      s: 'BTCUSDT',
      i: '1m',
      o: price,
      h: '999999',
      l: '1',
      c: '123',
      v: '9999',
      q: '9999999999',
      n: 99_999,
      x: false,
    };
    vendor('BINANCE').connections[0].send({ e: 'kline', E: clock.now(), s: 'BTCUSDT', k });
    await expect.poll(() => live.messages.at(-1).candleUpdates.candle.close).toBe('123');
    expect((await data(LATEST)).candles.nodes[0].close).toBe('123');
    // Between pushes, a live chart's page is a hit again.
    expect((await thrice(LATEST)).data.candles.nodes[0].close).toBe('123');
    expect(await hits()).toBeGreaterThan(1);
  });

  it('keeps no error, no stale answer, and nothing with a part that holds for no time', async () => {
    const { thrice, data, hits, clock, vendor } = await start({ env: { BINANCE_REQUESTS_PER_MINUTE: '1000' } });
    await thrice(`{ sources { health } ${SETTLED.slice(1)}`);
    expect(
      (await thrice(`{ bad: candles(market: "?", interval: DAY_1) { nodes { id } } ${SETTLED.slice(1)}`)).errors,
    ).toHaveLength(1);
    const withProvenance = LATEST.replace('nodes', 'provenance { stale } nodes');
    await data(LATEST);
    clock.jump(10_000);
    vendor('BINANCE').fail('reset');
    expect((await thrice(withProvenance)).data.candles.provenance).toEqual([{ stale: true }]);
    expect(await hits()).toBe(0);
  });

  it('applies keys, scopes, rates and metrics to hits', async () => {
    const { env, headers } = await withKeys([], ['--scopes', 'subscribe'], ['--rate', '1']);
    const [reader, subscriber, limited] = headers;
    const { thrice, query, hits, metrics } = await start({ env });
    await thrice(SETTLED, reader);
    const codeFor = async (key) => (await query(SETTLED, undefined, key)).errors?.[0].extensions.code;
    expect([await codeFor({}), await codeFor(subscriber), await codeFor(limited), await codeFor(limited)]).toEqual([
      'UNAUTHENTICATED',
      'FORBIDDEN',
      undefined,
      'RATE_LIMITED',
    ]);
    expect(await hits()).toBe(2);
    expect(await metrics()).toContain('type="query",outcome="OK"} 4');
  });
});

describe('a kept answer', () => {
  /** `fresh` counts the times that it has run. */
  async function startCounting(options) {
    const clock = frozenClock();
    const server = await startServer({ clock, simulated: true, ...options });
    const ask = async (query, headers?) => (await post(server.url, { query }, headers)).data;
    const twice = (query, headers?) => ask(query, headers).then(() => ask(query, headers));
    return { ...server, clock, ask, twice };
  }
  const query = '{ a: fresh(forMs: 9000) b: fresh(forMs: 1000) }';

  it('lasts as long as its shortest part, on every transport', async () => {
    const { url, clock } = await startCounting();
    for (const send of Object.values(TRANSPORTS)) {
      const ask = async () => (await send(url, { query })).data;
      const kept = await ask().then(ask);
      clock.jump(999);
      expect(await ask()).toEqual(kept);
      clock.jump(1);
      expect(await ask()).not.toEqual(kept);
      clock.jump(1000);
    }
  });

  it('is dropped by a push, and by a mutation even while its query runs', async () => {
    const { ask, twice, probe } = await startCounting();
    let kept = await twice(query);
    probe.outdated = true;
    expect(await ask(query)).not.toEqual(kept);
    probe.outdated = false;
    kept = await twice(query);
    await ask('mutation { change }');
    expect(await ask(query)).not.toEqual(kept);

    const slow = async (meanwhile?) => {
      const asking = ask('{ fresh(forMs: 9000) held }');
      await expect.poll(() => probe.held.length).toBe(1);
      await meanwhile?.();
      probe.release();
      return (await asking).fresh;
    };
    await slow();
    expect(await slow(() => ask('mutation { change }'))).toBeLessThan(await slow());
  });

  it("of an admin's is never another caller's, and a hit is charged to the budget", async () => {
    const keys = temporaryKeys();
    const [admin, reader] = [await keys.create('--scopes', 'admin'), await keys.create('--budget', '6')].map((key) => ({
      'x-api-key': key,
    }));
    const { url, ask, twice } = await startCounting({ keys });
    const scopes = '{ scopes fresh(forMs: 9000) }';
    expect((await twice(scopes, admin)).scopes).toContain('admin');
    const kept = await twice(scopes, reader);
    expect([kept.scopes, await ask(scopes, reader)]).toEqual([['read', 'subscribe'], kept]);
    expect((await post(url, { query: scopes }, reader)).code).toBe('RATE_LIMITED');
  });

  it('makes room for others within RESPONSE_CACHE_MB', async () => {
    const { ask, twice } = await startCounting({ env: { RESPONSE_CACHE_MB: '1' } });
    const large = (extra) => `{ fresh(forMs: 9000) padding(bytes: ${400_000 + extra}) }`;
    const { fresh } = await twice(large(0));
    expect((await ask(large(0))).fresh).toBe(fresh);
    await twice(large(1));
    expect((await ask(large(0))).fresh).toBeGreaterThan(fresh);
  });
});

describe('an answer to a GET', () => {
  it('may be kept for as long as its data holds', async () => {
    const { get } = await start();
    const policy = async (query) => (await get(query)).headers['cache-control'];
    expect(await policy(SETTLED)).toBe('public, max-age=86400');
    expect(await policy(LATEST)).toMatch(/^public, max-age=[1-5]$/);
    expect(await policy('{ sources { health } }')).toBe('private, no-cache');
    expect(await policy(page('last: 9999'))).toBe('no-store');
  });

  it('is private with a key, not stored for an admin, and short-lived in the sandbox', async () => {
    const { env, headers } = await withKeys([], ['--scopes', 'admin']);
    const { get } = await start({ env });
    expect((await get(SETTLED, headers[0])).headers['cache-control']).toBe('private, max-age=86400');
    expect((await get('{ sources { health } }', headers[1])).headers['cache-control']).toBe('no-store');
    expect((await (await start({ simulated: true })).get(SETTLED)).headers['cache-control']).toBe('public, max-age=60');
  });

  it('is not sent again while its tag still fits', async () => {
    const { get, clock } = await start();
    const known = { 'if-none-match': (await get(LATEST)).headers.etag };
    expect(await get(LATEST, known)).toMatchObject({ status: 304, bytes: { length: 0 } });
    clock.jump(20_000);
    expect((await get(LATEST, known)).status).toBe(200);
  });

  it.each([
    ['gzip, deflate, br', 'br', brotliDecompressSync],
    ['br;q=0, GZIP;q=0.5', 'gzip', gunzipSync],
    ['deflate', undefined, (bytes) => bytes],
  ])('with Accept-Encoding: %s comes as %s, fresh or kept', async (accepted, encoding, inflate) => {
    const { get } = await start();
    const replies = [];
    for (let i = 0; i < 3; i++) replies.push(await get(SETTLED, { 'accept-encoding': accepted }));
    const { bytes } = await get(SETTLED);
    for (const { headers, ...reply } of replies) {
      expect([headers['content-encoding'], String(inflate(reply.bytes))]).toEqual([encoding, String(bytes)]);
      expect(headers.vary).toContain('Accept-Encoding');
    }
  });
});

describe.each(['direct-http', 'off'])('persisted queries with FAST_PATHS=%s', (FAST_PATHS) => {
  const reference = (text: string) =>
    JSON.stringify({ persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(text).digest('hex') } });

  it('are asked for once, and then run by their hash, which must be theirs', async () => {
    const { get } = await start({ env: { FAST_PATHS } });
    const result = async (params) => JSON.parse((await get(params)).bytes);
    const extensions = reference(LATEST);
    const unknown = {
      errors: [
        { message: 'PersistedQueryNotFound', extensions: { code: 'PERSISTED_QUERY_NOT_FOUND', retryable: false } },
      ],
    };

    expect((await result({ extensions, query: SETTLED })).errors[0].extensions.code).toBe('BAD_USER_INPUT');
    expect(await result({ extensions })).toEqual(unknown);
    const first = await result({ extensions, query: LATEST });
    expect(first.data.candles.nodes).toHaveLength(1);
    expect(await result({ extensions })).toEqual(first);

    await result({ extensions: reference('{ nope }'), query: '{ nope }' });
    expect(await result({ extensions: reference('{ nope }') })).toEqual(unknown);
  });
});
