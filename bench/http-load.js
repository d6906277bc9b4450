import { connect } from 'node:net';
import { apiKey, withoutSleeping } from './rig.js';

const CONNECTIONS = 8;

/**
 * Keeps a few connections busy for a while. It reads into one buffer and parses only the headers, because a usual
 * load tool is slower at 100 KB answers than the servers that it would measure.
 */
export async function httpLoad(server, nextBody, durationMs) {
  const cpuBeforeUs = await server.cpuUs();
  const startedMs = performance.now();
  const counts = await withoutSleeping(() =>
    Promise.all(Array.from({ length: CONNECTIONS }, () => keepBusy(server, nextBody, startedMs + durationMs))),
  );
  const seconds = (performance.now() - startedMs) / 1000;
  const requests = counts.reduce((a, b) => a + b);
  return { perSecond: requests / seconds, cpuUs: ((await server.cpuUs()) - cpuBeforeUs) / requests };
}

function keepBusy({ name, port }, nextBody, untilMs) {
  return new Promise((resolve, reject) => {
    let answered = 0;
    let unread = 0;
    let chunked = false;

    function ask() {
      if (performance.now() >= untilMs) return socket.end(() => resolve(answered));
      const body = nextBody();
      const head = `POST /graphql HTTP/1.1\r\nhost: 127.0.0.1\r\nx-api-key: ${apiKey}\r\ncontent-type: application/json`;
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
      answered++;
      ask();
    }

    const onread = { buffer: Buffer.alloc(2 ** 20), callback: (length, buffer) => void onRead(length, buffer) };
    const socket = connect({ port, host: '127.0.0.1', noDelay: true, onread }, ask).on('error', reject);
  });
}
