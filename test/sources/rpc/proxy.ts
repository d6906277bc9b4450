import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { request } from 'undici';
import { onTestFinished } from 'vitest';

export const KEY = 'k3yOfTheOperator9f8e7d6c5b4a';

interface Message {
  id: number;
  method: string;
  params: unknown[];
}

interface HttpReply {
  status?: number;
  body?: unknown;
  text?: string;
}

export interface Habits {
  /** Answers one call in the node's place, as `{ result }` or `{ error }`, or returns nothing to let it through. */
  call?(
    message: Message,
    forward: (message: Message) => Promise<object>,
  ): object | undefined | Promise<object | undefined>;
  /** Replaces or changes a whole HTTP reply. */
  request?(
    messages: Message[],
    proceed: () => Promise<HttpReply>,
  ): HttpReply | undefined | Promise<HttpReply | undefined>;
}

/** The blocks that an `eth_getLogs` asks for, or 0 for any other call. */
export function rangeOf({ method, params: [filter] }: Message) {
  return method === 'eth_getLogs' && filter.fromBlock ? filter.toBlock - filter.fromBlock + 1 : 0;
}

export const capsRange = (blocks: number, error: unknown): Habits => ({
  call: (message) => (rangeOf(message) > blocks ? { error } : undefined),
});

/** A loopback server before a node, with a key in its path, that plays the habits of real ones. They can be changed at any time. */
export async function startProxy(target: string, habits: Habits = {}) {
  const requests: Message[][] = [];

  async function forward(message: Message) {
    const headers = { 'content-type': 'application/json' };
    return (await request(target, { method: 'POST', headers, body: JSON.stringify(message) })).body.json();
  }

  async function answer(body: Message | Message[]): Promise<HttpReply> {
    const messages = [body].flat();
    requests.push(messages);
    async function proceed() {
      const members = await Promise.all(
        messages.map(async (message) => {
          const outcome = (await habits.call?.(message, forward)) ?? (await forward(message));
          return { ...outcome, jsonrpc: '2.0', id: message.id };
        }),
      );
      // No order is promised, so every test gets the worst.
      return { body: Array.isArray(body) ? members.reverse() : members[0] };
    }
    return (await habits.request?.(messages, proceed)) ?? proceed();
  }

  const server = createServer(async (incoming, response) => {
    const {
      status = 200,
      body,
      text,
    } = await json(incoming)
      .then(answer)
      .catch(() => ({ status: 502, text: 'Bad Gateway' }));
    response.writeHead(status).end(text ?? JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const calls = (method: string) => requests.flat().filter((message) => message.method === method);
  return { url: `http://127.0.0.1:${server.address().port}/v3/${KEY}`, habits, requests, calls };
}
