import type { Answer } from '../execution/answer.ts';
import { known, type Operation } from '../execution/operation.ts';
import { SMALL_ANSWER_BYTES } from '../guards/shares.ts';
import type { Parts } from '../parts.ts';
import { cacheControl, entityTagOf, NO_STORE } from './cache-headers.ts';
import { COMPRESSED, chooseEncoding } from './compression.ts';
import { onClosed } from './on-closed.ts';
import { type Exchange, send, sendEmpty } from './replies.ts';

export interface Reply {
  readonly status: number;
  readonly type: string;
  readonly answer: Answer;
}

export function sendAnswer(
  parts: Parts,
  exchange: Exchange,
  operation: Operation,
  { status, type, answer }: Reply,
): Promise<void> | undefined {
  const { request, response, headers } = exchange;
  // An operation that has waited is in V8's old generation by now, and would keep its bytes until a full collection.
  operation.answer = undefined;
  if (operation.cancelled) return undefined;
  const { holder } = known(operation, 'caller');
  // A kept answer is in memory whether or not it is read.
  const isLarge = answer.json.length > SMALL_ANSWER_BYTES && !answer.kept;
  if (isLarge) {
    parts.shares.requireReader(holder);
    onClosed(exchange, parts.shares.holdUnread(holder, answer.json.length));
  }

  headers['cache-control'] ??= request.method === 'GET' && status === 200 ? cacheControl(operation, parts) : NO_STORE;
  if (headers['cache-control'] !== NO_STORE) {
    const tag = entityTagOf(answer);
    headers.etag ??= tag;
    // Proxies may drop the mark of a weak tag.
    if (request.headers['if-none-match']?.includes(tag.slice(2))) return void sendEmpty(exchange, 304);
  }

  function write(body: string | Buffer): undefined {
    send(exchange, status, type, body);
    // Its bytes have been compressed, or have all gone to the system, and no middleware can have kept them.
    if (body !== answer.json || (response.writableFinished && !exchange.mounted)) answer.release?.();
    if (response.writableFinished) return;
    onClosed(
      exchange,
      parts.services.runtime.clock.after(parts.limits.stallMs, () => request.socket.destroy()),
    );
  }
  const encoding = headers['content-encoding'] ? undefined : chooseEncoding(request.headers['accept-encoding'], answer);
  if (!encoding) return write(answer.json);
  headers['content-encoding'] = encoding;
  return COMPRESSED[encoding](answer).then(write);
}
