import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import WebSocket from 'ws';
import { GRIDS } from '../dist/domain/grid.js';
import { apiKey } from './rig.js';

const SUBSCRIPTION = `subscription ($market: String!, $interval: Interval!) {
  candleUpdates(market: $market, interval: $interval) { kind candle { id openTime open high low close volume trades closed } }
}`;

/** A tick's number travels as the candle's count of trades, above any count that the sandbox gives. */
const FIRST_TICK = 100_000_000;

export async function until(condition, what) {
  for (const startedMs = Date.now(); !condition(); await setTimeout(2)) {
    if (Date.now() - startedMs > 60_000) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** One socket and one subscription for each entry of `bases`. `onTick` gets the tick's number and the message. */
export async function subscribe({ port }, bases, onTick, interval = 'DAY_1') {
  const sockets = [];
  const open = (base) =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/graphql`, 'graphql-transport-ws', {
        skipUTF8Validation: true,
      });
      sockets.push(socket.on('error', reject));
      socket.on('open', () => socket.send(JSON.stringify({ type: 'connection_init', payload: { apiKey } })));
      socket.once('message', () => {
        const payload = { query: SUBSCRIPTION, variables: { market: `binance:${base}/USDT`, interval } };
        socket.send(JSON.stringify({ id: randomUUID(), type: 'subscribe', payload }), resolve);
        socket.on('message', (data) => {
          const text = data.toString('latin1');
          const trades = /"trades":(\d+)/.exec(text)?.[1];
          if (trades === undefined) throw new Error(`A subscriber got ${text}`);
          onTick(Math.max(0, Number(trades) - FIRST_TICK), text);
        });
      });
    });
  for (let i = 0; i < bases.length; i += 200) await Promise.all(bases.slice(i, i + 200).map(open));
  return () => {
    for (const socket of sockets) socket.terminate();
  };
}

/** Gives a function that pushes a market's next tick, as Binance would. Ticks are numbered from 1. */
export function ticker(sandbox) {
  const forming = new Map();
  return (base, tick) => {
    const today = { fromMs: GRIDS.DAY_1.openOf(GRIDS.DAY_1.indexOf(Date.now())), toMs: Date.now() };
    if (!forming.has(base))
      forming.set(base, sandbox.world.candles({ base, quote: 'USDT', venue: 'binance' }, GRIDS.DAY_1, today)[0]);
    const { openTimeMs: t, open: o, high: h, low: l, close: c, volume, quoteVolume: q } = forming.get(base);
    const s = `${base}USDT`;
    const k = { t, T: t + GRIDS.DAY_1.lengthMs - 1, s, i: '1d', o, h, l, c, q, x: false };
    const frame = {
      e: 'kline',
      E: Date.now(),
      s,
      k: { ...k, v: String(Math.ceil(Number(volume)) + tick), n: FIRST_TICK + tick },
    };
    const topic = `${s.toLowerCase()}@kline_1d`;
    sandbox
      .vendor('BINANCE')
      .connections.find(({ topics }) => topics.has(topic))
      .send(frame);
  };
}

/** The update that a peer must publish for a tick, made from a message of the gateway's. */
export function updateFor(message, tick) {
  const { kind, candle } = JSON.parse(message).payload.data.candleUpdates;
  return { kind, candle: { ...candle, trades: FIRST_TICK + tick } };
}
