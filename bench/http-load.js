import { connect } from 'node:net';
import { quantile } from './report.js';
import { apiKey, withoutSleeping } from './rig.js';

const CONNECTIONS = 8;

/**
 * Keeps a few connections busy for a while. It reads into one buffer and parses only the headers, because a usual
 * load tool is slower at 100 KB answers than the servers that it would measure.
 */
export async function httpLoad(server, nextBody, durationMs, { key = apiKey, spin = true } = {}) {
  const delaysMs = [];
  const cpuBeforeUs = await server.cpuUs();
  const startedMs = performance.now();
  const load = { key, nextBody, delaysMs, untilMs: startedMs + durationMs };
  const run = () => Promise.all(Array.from({ length: CONNECTIONS }, () => keepBusy(server, load)));
  await (spin ? withoutSleeping(run) : run());
  const seconds = (performance.now() - startedMs) / 1000;
  const requests = delaysMs.length;
  const cpuUs = ((await server.cpuUs()) - cpuBeforeUs) / requests;
  return { requests, perSecond: requests / seconds, p99Ms: quantile(delaysMs, 0.99), cpuUs };
}

function keepBusy({ name, port }, { key, nextBody, delaysMs, untilMs }) {
  return new Promise((resolve, reject) => {
    let askedMs = 0;
    let unread = 0;
    let chunked = false;

    function ask() {
      askedMs = performance.now();
      if (askedMs >= untilMs) return socket.end(resolve);
      const body = nextBody();
      const head = `POST /graphql HTTP/1.1\r\nhost: 127.0.0.1\r\nx-api-key: ${key}\r\ncontent-type: application/json`;
      socket.write(`${head}\r\naccept: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
    }

    function onRead(length, buffer) {
      if (unread === 0) {
        const start = buffer.toString('latin1', 0, Math.min(length, 1200));
        if (!start.startsWith('HTTP/1.1 200') || start.includes('"errors"'))
          return reject(new Error(`${name} answered ${start}`));
        const contentLength = /content-length: (\d+)/i.exec(start)?.[1];
        chunked = contentLength === undefined;
        unread = chunked ? Number.POSITIVE_INFINITY : start.indexOf('\r\n\r\n') + 4 + Number(contentLength);
      }
      unread -= length;
      if (chunked && buffer.toString('latin1', length - 5, length) === '0\r\n\r\n') unread = 0;
      if (unread > 0) return;
      delaysMs.push(performance.now() - askedMs);
      ask();
    }

    const onread = { buffer: Buffer.alloc(2 ** 20), callback: (length, buffer) => void onRead(length, buffer) };
    const socket = connect({ port, host: '127.0.0.1', noDelay: true, onread }, ask).on('error', reject);
  });
}
