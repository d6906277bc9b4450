import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';

type Headers = Record<string, string>;

/** On `node:http`, which lets a test set any header and stop reading. */
async function open(url: string, method: string, headers: Headers, body?: string) {
  const request = httpRequest(url, { method, headers, agent: false }).on('error', () => {});
  onTestFinished(() => void request.destroy());
  const [response] = await once(request.end(body), 'response');
  return response;
}

export async function call(url: string, { method = 'GET', headers = {}, body = undefined } = {}) {
  const response = await open(url, method, headers, body);
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

export async function post(url: string, params: object, extraHeaders: Headers = {}) {
  const headers = { 'content-type': 'application/json', ...extraHeaders };
  const reply = await call(`${url}/graphql`, { method: 'POST', headers, body: JSON.stringify(params) });
  const result = JSON.parse(reply.text);
  return { ...reply, ...result, code: result.errors?.[0].extensions.code };
}

export async function openStream(url: string, params: object, extraHeaders: Headers = {}) {
  const headers = { 'content-type': 'application/json', accept: 'text/event-stream', ...extraHeaders };
  const response = await open(`${url}/graphql`, 'POST', headers, JSON.stringify(params));
  const stream = { response, results: [], completed: false, ended: false };
  let rest = '';
  response.setEncoding('utf8').on('error', () => {});
  response.on('data', (chunk) => {
    const events = (rest + chunk).split('\n\n');
    rest = events.pop();
    for (const event of events) {
      if (event.startsWith('event: next\ndata: ')) stream.results.push(JSON.parse(event.slice(18)));
      stream.completed ||= event.startsWith('event: complete');
    }
  });
  response.on('close', () => {
    if (response.statusCode !== 200) stream.results.push(JSON.parse(rest));
    stream.ended = true;
  });
  return stream;
}

/** `init: null` sends no `connection_init`. `refusal` is the reply to an upgrade that was turned down. */
export async function openSocket(url: string, { init = {}, headers = {}, protocol = 'graphql-transport-ws' } = {}) {
  const ws = new WebSocket(`${url.replace('http', 'ws')}/graphql`, protocol, { headers }).on('error', () => {});
  onTestFinished(() => ws.terminate());
  const socket = {
    ws,
    messages: [],
    closed: undefined,
    refusal: undefined,
    send: (message) => ws.send(JSON.stringify(message)),
    start: (id: string, query: string) => socket.send({ id, type: 'subscribe', payload: { query } }),
    of: (id: string) => socket.messages.filter((message) => message.id === id),
  };
  ws.on('message', (data) => socket.messages.push(JSON.parse(String(data))));
  await new Promise((resolve) => {
    ws.on('open', () => (init ? socket.send({ type: 'connection_init', payload: init }) : resolve(undefined)));
    ws.once('message', resolve);
    ws.on('close', (code, reason) => {
      socket.closed = { code, reason: String(reason) };
      resolve(undefined);
    });
    ws.on('unexpected-response', async (_, response) => {
      socket.refusal = JSON.parse(await text(response));
      resolve(undefined);
    });
  });
  return socket;
}

interface Sender {
  key?: string;
  headers?: Headers;
}

const withKey = ({ key, headers }: Sender) => ({ ...headers, ...(key && { 'x-api-key': key }) });

/** Each gives an operation's first result. A socket's close is turned into the error that it stands for. */
export const TRANSPORTS = {
  http: (url: string, params: object, sender: Sender = {}) => post(url, params, withKey(sender)),
  async sse(url: string, params: object, sender: Sender = {}) {
    const stream = await openStream(url, params, withKey(sender));
    await expect.poll(() => stream.results.length, { interval: 2 }).toBeGreaterThan(0);
    return stream.results[0];
  },
  async ws(url: string, params: object, { key, headers }: Sender = {}) {
    const socket = await openSocket(url, { init: { apiKey: key }, headers });
    if (socket.refusal) return socket.refusal;
    if (!socket.closed) socket.send({ id: '1', type: 'subscribe', payload: params });
    await expect.poll(() => socket.of('1')[0] ?? socket.closed, { interval: 2 }).toBeDefined();
    const [first] = socket.of('1');
    if (first) return first.type === 'error' ? { errors: first.payload } : first.payload;
    const code = socket.closed.code === 1009 ? 'LIMIT_EXCEEDED' : socket.closed.reason.split(':')[0];
    return { errors: [{ message: socket.closed.reason, extensions: { code, retryable: false } }] };
  },
};
