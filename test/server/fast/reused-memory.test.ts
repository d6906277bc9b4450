import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { createGateway } from '../../../src/index.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { startTestSandbox } from '../../support/sandbox.ts';

const START_MS = Date.UTC(2026, 0, 1);
const page = (minute: number) =>
  JSON.stringify({
    query: `{ candles(market: "binance:BTC/USDT", interval: MINUTE_1, from: ${START_MS + minute * 60_000}, first: 2000) {
      nodes { id openTime open high low close volume } } }`,
  });
const minutesOf = (text) =>
  JSON.parse(text).data.candles.nodes.map(({ openTime }) => (Date.parse(openTime) - START_MS) / 60_000);
const from = (minute: number) => Array.from({ length: 2000 }, (_, i) => minute + i);
const post = async (url: string, minute: number, encoding = 'identity') => {
  const headers = { 'content-type': 'application/json', 'accept-encoding': encoding };
  return (await fetch(`${url}/graphql`, { method: 'POST', headers, body: page(minute) })).text();
};

it('pages that wait for a slow reader or for compression are not written over by later ones', async () => {
  const { url, port } = await startTestGateway({ sources: ['BINANCE'] });
  await Promise.all([post(url, 0), post(url, 100)]);
  const slow = connect(port, '127.0.0.1').pause();
  onTestFinished(() => void slow.destroy());
  const asked = from(1).slice(0, 24);
  for (const minute of asked) {
    const close = minute === asked.at(-1) ? 'connection: close\r\n' : '';
    const head = `POST /graphql HTTP/1.1\r\nhost: localhost\r\n${close}content-type: application/json`;
    slow.write(`${head}\r\ncontent-length: ${page(minute).length}\r\n\r\n${page(minute)}`);
    const others = await Promise.all([post(url, 30 + minute), post(url, 60 + minute, 'gzip')]);
    expect(others.map(minutesOf)).toEqual([from(30 + minute), from(60 + minute)]);
  }
  const bodies = String(Buffer.concat(await slow.toArray()))
    .split(/HTTP\/1\.1 200.*?\r\n\r\n/s)
    .slice(1);
  expect(bodies.map(minutesOf)).toEqual(asked.map(from));
});

it("a page that an embedder's middleware keeps is not written over", async () => {
  const { settings } = await startTestSandbox({ sources: ['BINANCE'] });
  const gateway = await createGateway({
    env: { ...settings, API_KEYS_FILE: 'test/support/no-keys.json', LOG_LEVEL: 'error' },
  });
  const kept = [];
  const server = createServer((request, response) => {
    const { end } = response;
    response.end = (body) => kept.push(body) && end.call(response, body);
    void gateway.handle(request, response);
  });
  onTestFinished(() => gateway.close().then(() => void server.close().closeAllConnections()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  for (const minute of [0, 1, 2]) await post(`http://127.0.0.1:${server.address().port}`, minute);
  expect(kept.map(minutesOf)).toEqual([0, 1, 2].map(from));
});
