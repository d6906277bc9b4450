import { request } from 'undici';
import { describe, expect, it } from 'vitest';
import { manualClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { call, openSocket, post } from '../clients.ts';
import { startServer } from '../test-server.ts';

const json = { 'content-type': 'application/json' };
const hello = { query: '{ hello }' };

async function batch(url, operations) {
  const { status, text } = await call(`${url}/graphql`, {
    method: 'POST',
    headers: json,
    body: JSON.stringify(operations),
  });
  const results = [JSON.parse(text)].flat();
  return { status, results, codes: results.map(({ errors }) => errors?.[0].extensions.code) };
}

describe('a batch', () => {
  it('gives each operation its own result, in order', async () => {
    const { url } = await startServer();
    const odd = [null, { query: '{ nope }' }, { query: '{ bug }' }, { query: 'subscription { ticks { n } }' }];
    const { status, results, codes } = await batch(url, [hello, ...odd, { query: '{ ... @defer { half } }' }]);
    expect([status, results[0], results.at(-1)]).toEqual([200, { data: { hello: 'world' } }, { data: { half: 1 } }]);
    expect(codes.slice(1, -1)).toEqual([
      'BAD_USER_INPUT',
      'GRAPHQL_VALIDATION_FAILED',
      'INTERNAL_SERVER_ERROR',
      'BAD_USER_INPUT',
    ]);
    expect(JSON.stringify(results)).not.toContain('canary');
  });

  it('is no way around the rate, the limit on operations or that on bytes', async () => {
    const { url, probe } = await startServer({ env: { RATE_LIMIT_PER_MINUTE: '5', MAX_ANSWER_BYTES: '20000' } });
    expect([(await batch(url, Array(11).fill(hello))).codes, probe.resolved]).toEqual([['LIMIT_EXCEEDED'], 0]);
    const page = { query: '{ rows(first: 500) { nodes { id } } }' };
    expect((await batch(url, [page, page])).codes).toEqual([undefined, 'LIMIT_EXCEEDED']);
    expect((await batch(url, Array(4).fill(hello))).codes).toEqual([undefined, undefined, undefined, 'RATE_LIMITED']);
  });

  it('holds real rows of candles', async () => {
    const { url, data } = await startTestGateway({ sources: ['BINANCE'] });
    const page = (first) =>
      `{ candles(market: "binance:BTC/USDT", interval: DAY_1, from: "2025-01-01", first: ${first}) { nodes { close } } }`;
    const { results } = await batch(url, [{ query: page(2) }, { query: page(3) }]);
    expect(results).toEqual([{ data: await data(page(2)) }, { data: await data(page(3)) }]);
    expect(results[1].data.candles.nodes).toHaveLength(3);
  });
});

describe('@defer', () => {
  const query = '{ hello ... @defer { held } ... @defer { bug } }';

  async function openParts(url, text) {
    const body = JSON.stringify({ query: text });
    const reply = await request(`${url}/graphql`, {
      method: 'POST',
      headers: { ...json, accept: 'multipart/mixed' },
      body,
    });
    let received = '';
    reply.body
      .on('data', (chunk) => {
        received += chunk;
      })
      .on('error', () => {});
    return { reply, parts: () => received.match(/^{.*}(?=\r)/gm)?.map((part) => JSON.parse(part)) ?? [] };
  }

  it('sends what is ready at once, over HTTP and on a socket, and masks the errors of later parts', async () => {
    const { url, probe } = await startServer();
    const [{ parts }, socket] = [await openParts(url, query), await openSocket(url)];
    socket.start('1', query);
    const readers = [parts, () => socket.of('1').flatMap(({ payload }) => payload ?? [])];
    for (const read of readers) await expect.poll(() => read()[0]).toEqual({ data: { hello: 'world' }, hasNext: true });
    probe.release();
    for (const read of readers) {
      await expect.poll(() => read().at(-1).hasNext).toBe(false);
      const later = read().flatMap(({ incremental = [] }) => incremental);
      expect(later.map(({ data, errors }) => [data, errors?.[0].extensions.code])).toEqual([
        [{ bug: null }, 'INTERNAL_SERVER_ERROR'],
        [{ held: 'released' }, undefined],
      ]);
      expect(JSON.stringify(later)).not.toContain('canary');
    }
    await expect.poll(() => socket.of('1').at(-1).type).toBe('complete');
  });

  it('is under the deadline, and stops when the client leaves', async () => {
    const clock = manualClock();
    const { url, probe } = await startServer({ clock });
    const [left, late] = [
      await openParts(url, '{ hello ... @defer { held } }'),
      await openParts(url, '{ hello ... @defer { deaf } }'),
    ];
    left.reply.body.destroy();
    await expect.poll(() => probe.aborted).toBe(1);
    await clock.advance(31_000);
    await expect
      .poll(() => late.parts().at(-1))
      .toMatchObject({ hasNext: false, errors: [{ extensions: { code: 'LIMIT_EXCEEDED' } }] });
  });

  it('gives one whole result to a client that takes only JSON', async () => {
    const { url } = await startServer();
    const { data } = await post(url, { query: '{ hello ... @defer { half } }' }, { accept: 'application/json' });
    expect(data).toEqual({ hello: 'world', half: 1 });
  });

  it("does not let a slow vendor's field hold back its own token, and sends real candles", async () => {
    const { url, vendor } = await startTestGateway({ sources: ['BINANCE', 'HYDRIC', 'GECKOTERMINAL'] });
    vendor('GECKOTERMINAL').fail('hang');
    const { parts } = await openParts(
      url,
      `{
      candles(market: "binance:BTC/USDT", interval: DAY_1, last: 3) { nodes { close } }
      token(chain: "ethereum", address: "0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48") { address ... @defer { fdvUsd } }
    }`,
    );
    await expect
      .poll(() => parts()[0])
      .toMatchObject({
        hasNext: true,
        data: { candles: { nodes: { length: 3 } }, token: { address: expect.any(String) } },
      });
  });
});
