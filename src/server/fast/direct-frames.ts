import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Answer } from '../operations/answer.ts';

const FINAL_TEXT_FRAME = 0x81;
const LENGTH_IN_TWO_BYTES = 126;

const tailOf = memoizeWeakly(({ json }: Answer) => Buffer.from(`${json}}`));

/**
 * The WebSocket frame of a subscription's message (RFC 6455, section 5.2), in one buffer for one write. `ws`
 * would encode the shared text again for every socket, and write header and payload apart.
 *
 * `head` is the message up to its payload. Undefined for a message over 64 KB, which `ws` then sends.
 */
export function directFrame(head: string, answer: Answer): Buffer | undefined {
  const headBytes = Buffer.byteLength(head);
  const tail = tailOf(answer);
  const length = headBytes + tail.length;
  if (length > 0xffff) return undefined;
  const start = length < LENGTH_IN_TWO_BYTES ? 2 : 4;
  const frame = Buffer.allocUnsafe(start + length);
  frame[0] = FINAL_TEXT_FRAME;
  frame[1] = Math.min(length, LENGTH_IN_TWO_BYTES);
  if (start === 4) frame.writeUInt16BE(length, 2);
  frame.write(head, start);
  frame.set(tail, start + headBytes);
  return frame;
}
