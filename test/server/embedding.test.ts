import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { useOpenTelemetry } from '@envelop/opentelemetry';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { GraphQLError } from 'graphql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve as withExpress } from '../../docs/recipes/embedding/express.ts';
import { serve as withFastify } from '../../docs/recipes/embedding/fastify.ts';
import { withLogin } from '../../docs/recipes/embedding/jwt.ts';
import { serve as withNode } from '../../docs/recipes/embedding/node-http.ts';
import { withTracing } from '../../docs/recipes/embedding/opentelemetry.ts';
import { createGateway } from '../../src/index.ts';
import { startTestGateway } from '../support/gateway.ts';
import { call, openSocket, openStream, post, TRANSPORTS } from './clients.ts';
import { startServer, temporaryKeys } from './test-server.ts';

const SERIES = 'market: "binance:BTC/USDT", interval: MINUTE_1';
const PAGE = { query: `query Page { candles(${SERIES}, from: "2025-01-01", first: 3) { nodes { close } } }` };
const LIVE = { query: `subscription Live { candleUpdates(${SERIES}) { kind } }` };
const SNAPSHOT = { data: { candleUpdates: { kind: 'SNAPSHOT' } } };

const options = (env = {}) => ({
  mode: 'sandbox',
  env: { SOURCES: 'binance', PORT: '0', LOG_LEVEL: 'silent', API_KEYS_FILE: temporaryKeys().path, ...env },
});

async function opened(creating) {
  const gateway = await creating;
  onTestFinished(gateway.close);
  return gateway;
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

describe.each([
  ['node:http', withNode],
  ['Express', withExpress],
  ['Fastify', withFastify],
])('mounted below a prefix in %s', (_, serve) => {
  it("serves every transport and page, and leaves the embedder's routes alone", async () => {
    const gateway = await opened(createGateway(options({ MAX_REQUEST_BYTES: '2000' })));
    const origin = await listening(await serve(gateway));
    const url = `${origin}/market`;
    for (const send of Object.values(TRANSPORTS)) expect((await send(url, PAGE)).data.candles.nodes).toHaveLength(3);
    for (const send of [TRANSPORTS.sse, TRANSPORTS.ws]) expect(await send(url, LIVE)).toEqual(SNAPSHOT);
    expect((await call(`${url}/graphql?${new URLSearchParams(PAGE)}`)).text).toContain('"close"');
    expect((await post(url, { query: `{ __typename } #${'x'.repeat(2000)}` })).status).toBe(413);
    const statuses = ['/healthz', '/chart', '/chart/main.js', '/nothing'].map((path) => call(url + path));
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([200, 200, 200, 404]);

    const socket = await openSocket(url);
    await gateway.close();
    await expect.poll(() => socket.closed?.code).toBe(1001);
    expect([(await post(url, PAGE)).status, (await call(origin)).text]).toEqual([503, 'My own page']);
  });
});

it('a mounted gateway treats a caller from another machine as a public one does', async () => {
  const remotely = async (env) => {
    const { handle } = await opened(createGateway(options(env)));
    const server = createServer(handle).on('connection', (socket) => {
      Object.defineProperty(socket, 'remoteAddress', { value: '192.0.2.1' });
    });
    return listening(server);
  };
  expect((await post(await remotely({}), PAGE)).status).toBe(401);
  const open = await remotely({ ALLOW_ANONYMOUS: 'true' });
  const fromLocalPage = await post(open, PAGE, { origin: 'http://localhost:5173' });
  expect([(await post(open, PAGE)).status, (await call(`${open}/metrics`)).status, fromLocalPage.status]).toEqual([
    200, 401, 403,
  ]);
});

describe('plugins', () => {
  function tokenSignedWith(secret) {
    const body = [{ alg: 'HS256', typ: 'JWT' }, { sub: 'user' }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
    return `${body}.${createHmac('sha256', secret).update(body).digest('base64url')}`;
  }

  it("Yoga's JWT plugin guards every transport, and every operation of a socket", async () => {
    const { url } = await (await opened(withLogin('secret', options()))).listen();
    const bearer = (secret) => ({ headers: { authorization: `Bearer ${tokenSignedWith(secret)}` } });
    for (const send of Object.values(TRANSPORTS)) {
      for (let i = 0; i < 3; i++) expect((await send(url, PAGE, bearer('secret'))).data.candles.nodes).toHaveLength(3);
      for (const sender of [{}, bearer('forged')]) {
        const { data, errors } = await send(url, PAGE, sender);
        expect([data, errors[0].extensions.code]).toEqual([undefined, 'UNAUTHENTICATED']);
      }
    }
    expect((await post(url, PAGE)).status).toBe(401);

    for (const [secret, type] of [
      ['secret', 'next'],
      ['forged', 'error'],
    ]) {
      const socket = await openSocket(url, { init: { token: tokenSignedWith(secret) } });
      for (const id of ['1', '2']) {
        socket.start(id, LIVE.query);
        await expect.poll(() => socket.of(id)[0]?.type).toBe(type);
      }
    }
  });

  function tracer() {
    const exporter = new InMemorySpanExporter();
    const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
    return { provider, names: () => exporter.getFinishedSpans().map(({ name }) => name) };
  }

  it("Envelop's OpenTelemetry plugin traces every operation, repeated ones too", async () => {
    const { provider, names } = tracer();
    const { url } = await (await opened(withTracing(provider, options()))).listen();
    const { http, sse, ws } = TRANSPORTS;
    for (const send of [http, http, http, sse, ws]) await send(url, PAGE);
    const socket = await openSocket(url);
    socket.start('1', LIVE.query);
    await expect.poll(() => socket.of('1')).not.toEqual([]);
    socket.send({ id: '1', type: 'complete' });
    await expect.poll(names).toEqual([...Array(5).fill('query.Page'), 'subscription.Live']);
  });

  it('that wrap resolvers see those of large operations too, and no other gateway', async () => {
    const { provider, names } = tracer();
    const traced = await startTestGateway({
      sources: ['BINANCE'],
      plugins: [useOpenTelemetry({ resolvers: true }, provider)],
    });
    const other = await startTestGateway({ sources: ['BINANCE'] });
    const large = `{ candles(${SERIES}, from: "2025-01-01", to: "2025-01-01T00:02Z", first: 5000) { nodes { open high close } } }`;
    expect(await traced.data(large)).toEqual(await other.data(large));
    expect(names().filter((name) => name === 'Candle.close')).toHaveLength(2);
  });

  it('see the rows that the client gets, and what they change reaches only their client', async () => {
    const seen = [];
    const stamp = ({ args, result, setResult }) => {
      seen.push(result.data);
      setResult({ ...result, extensions: { viewer: args.contextValue.request.headers.get('x-viewer') } });
    };
    const plugin = {
      onExecute: () => ({ onExecuteDone: stamp }),
      onSubscribe: () => ({ onSubscribeResult: () => ({ onNext: stamp }) }),
    };
    const { url } = await startTestGateway({ sources: ['BINANCE'], plugins: [plugin] });
    for (const viewer of ['a', 'b', 'c']) {
      const sender = { headers: { 'x-viewer': viewer } };
      const { data, extensions } = await TRANSPORTS.http(url, PAGE, sender);
      expect([seen.at(-1), extensions]).toEqual([data, { viewer }]);
      for (const send of [TRANSPORTS.sse, TRANSPORTS.ws])
        expect(await send(url, LIVE, sender)).toEqual({ ...SNAPSHOT, extensions: { viewer } });
    }
    const { headers } = await call(`${url}/graphql?${new URLSearchParams(PAGE)}`);
    expect(headers['cache-control']).toBe('no-store');
  });

  it('may answer a request themselves, set headers, and raise errors that are masked unless meant', async () => {
    const plugin = {
      onRequest({ request, endResponse }) {
        if (request.headers.has('x-stop')) endResponse(new Response('Stopped', { status: 451 }));
      },
      onResponse: ({ response }) => response.headers.set('x-seen', 'yes'),
      onParams({ params }) {
        if (params.operationName === 'Meant')
          throw new GraphQLError('Pay first.', { extensions: { code: 'UNPAID', http: { status: 402 } } });
        if (params.operationName === 'Bug') throw new Error('canary-secret');
      },
    };
    const { url } = await startServer({ plugins: [plugin] });
    expect(await call(`${url}/graphql?query={hello}`, { headers: { 'x-stop': '1' } })).toMatchObject({
      status: 451,
      text: 'Stopped',
    });
    expect((await post(url, { query: '{ hello }' })).headers['x-seen']).toBe('yes');
    const named = (operationName) => ({ query: `query ${operationName} { hello }`, operationName });
    expect(await post(url, named('Meant'))).toMatchObject({ status: 402, code: 'UNPAID' });
    for (const send of Object.values(TRANSPORTS)) {
      expect((await send(url, named('Meant'))).errors[0].message).toBe('Pay first.');
      expect((await send(url, named('Bug'))).errors[0].message).toMatch(/^The gateway failed unexpectedly/);
    }
  });

  it('hear that a subscription has ended, whichever transport it used', async () => {
    let ended = 0;
    const plugin = { onSubscribe: () => ({ onSubscribeResult: () => ({ onEnd: () => ended++ }) }) };
    const { url, probe } = await startServer({ plugins: [plugin] });
    const [socket, stream] = [await openSocket(url), await openStream(url, { query: 'subscription { ticks { n } }' })];
    socket.start('1', 'subscription { ticks { n } }');
    await expect.poll(() => probe.mailboxes.size).toBe(2);
    socket.ws.terminate();
    stream.response.destroy();
    await expect.poll(() => [probe.mailboxes.size, ended]).toEqual([0, 2]);
  });
});
