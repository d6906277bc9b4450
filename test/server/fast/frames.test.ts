import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';

it('frames reach a client whole at every length around the limits of a header, with ids beyond ASCII', async () => {
  const { url } = await startTestGateway({ sources: ['BINANCE'], clock: frozenClock() });
  const socket = new WebSocket(`${url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws');
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  socket.send('{"type":"connection_init"}');
  await once(socket, 'message');
  const received = [];
  socket.on('message', (data) => received.push(data));

  const message = (id: string) => JSON.stringify({ id, type: 'next', payload: { data: { u: { kind: 'SNAPSHOT' } } } });
  const lengths = [125, 126, 127, 255, 256, 65_535, 65_536];
  const ids = lengths.map((length) => `é🕯${'x'.repeat(length - Buffer.byteLength(message('é🕯')))}`);
  const query = 'subscription { u: candleUpdates(market: "binance:BTC/USDT", interval: DAY_1) { kind } }';
  for (const id of ids) socket.send(JSON.stringify({ id, type: 'subscribe', payload: { query } }));
  await expect.poll(() => received.map(String)).toEqual(expect.arrayContaining(ids.map(message)));
});
