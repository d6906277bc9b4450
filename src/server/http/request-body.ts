import type { IncomingMessage } from 'node:http';
import { badInput } from '../../domain/errors.ts';
import { overLimit } from '../guards/limits.ts';
import { type Exchange, HttpRefusal } from './replies.ts';

/** One of the two is called, once. A promise would cost a cached answer a twentieth of its time. */
export interface BodyReceiver {
  onBody(body: string): void;
  onError(error: unknown): void;
}

/** JSON only: any web page can post a form or plain text without asking the gateway first. */
export function readJsonBody({ request, mounted }: Exchange, maxBytes: number, receiver: BodyReceiver): void {
  const { 'content-type': type = '', 'content-length': length, 'content-encoding': encoding } = request.headers;
  if (
    (type !== 'application/json' && !/^application\/json\s*(?:;|$)/i.test(type)) ||
    (encoding !== undefined && encoding !== 'identity')
  ) {
    throw new HttpRefusal(415, badInput('Send the request as uncompressed JSON, with Content-Type: application/json.'));
  }
  const statedBytes = Number(length);
  if (statedBytes > maxBytes) throw tooLarge(maxBytes);
  if (request.readableEnded) receiver.onBody(parsedBody(request, maxBytes));
  else if (mounted || !(statedBytes > 0)) collect(request, maxBytes, receiver);
  else {
    process.nextTick(() => {
      // Most bodies come with their headers, and taking one whole spares the stream's events.
      if (request.readableLength === statedBytes) receiver.onBody(String(request.read()));
      else if (request.destroyed) receiver.onError(request.errored);
      else collect(request, maxBytes, receiver);
    });
  }
}

function collect(request: IncomingMessage, maxBytes: number, { onBody, onError }: BodyReceiver): void {
  const body = new Promise<string>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    function add(chunk: Buffer): void {
      bytes += chunk.length;
      if (bytes <= maxBytes) return void chunks.push(chunk);
      // The rest is discarded as it comes, for closing now could reset the connection before the client reads why.
      request.off('data', add);
      reject(tooLarge(maxBytes));
    }
    request.on('data', add).on('error', reject);
    request.on('end', () => resolve(String(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks))));
  });
  body.then(onBody, onError);
}

/** A framework in front of the gateway has read the body, and has left it on the request as Express does. */
function parsedBody(request: IncomingMessage, maxBytes: number): string {
  const body = 'body' in request ? request.body : undefined;
  if (body === undefined) throw new Error('The body was read before `handle` was called. Put it on `request.body`.');
  const text = typeof body === 'string' || Buffer.isBuffer(body) ? body.toString() : JSON.stringify(body);
  if (Buffer.byteLength(text) > maxBytes) throw tooLarge(maxBytes);
  return text;
}

function tooLarge(maxBytes: number): HttpRefusal {
  return new HttpRefusal(413, overLimit('requestBytes', `The request is over ${maxBytes} bytes`, 'Send less at once.'));
}
