// What Node can do with no GraphQL at all: prepared bytes over HTTP, and one prepared frame written to each socket.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { Sender, WebSocketServer } from 'ws';
import { listen, serve } from './probe.js';

await serve(async ({ text = '' }) => {
  const body = Buffer.from(text);
  const headers = { 'content-type': 'application/json', 'content-length': body.length };
  const server = createServer((request, response) =>
    request.resume().on('end', () => response.writeHead(200, headers).end(body)),
  );

  const subscribers = new Set();
  new WebSocketServer({ server }).on('connection', (socket, { socket: stream }) => {
    socket.on('message', (data) => {
      if (JSON.parse(data).type === 'connection_init') socket.send('{"type":"connection_ack"}');
      else subscribers.add(stream);
    });
    socket.on('close', () => subscribers.delete(stream));
  });

  function publish(candleUpdates) {
    const payload = Buffer.from(
      JSON.stringify({ id: randomUUID(), type: 'next', payload: { data: { candleUpdates } } }),
    );
    const frame = Buffer.concat(
      Sender.frame(payload, { fin: true, opcode: 1, mask: false, readOnly: true, rsv1: false }),
    );
    for (const stream of subscribers) stream.write(frame);
  }

  return { port: await listen(server), publish };
});
