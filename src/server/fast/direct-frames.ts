import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Answer } from '../execution/answer.ts';

const FINAL_TEXT_FRAME = 0x81;
const LENGTH_IN_TWO_BYTES = 126;

/** A text's UTF-8 bytes, one to a character. Node writes such a string to a socket without allocating a buffer. */
export function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

const tailOf = memoizeWeakly(({ json }: Answer) => asBytes(`${json}}`));

/**
 * The WebSocket frame of a subscription's message (RFC 6455, section 5.2), in one piece for one write. `ws` would
 * encode the shared text again for every socket, and write header and payload apart.
 *
 * `headBytes` is the message up to its payload. Undefined for a message over 64 KB, which `ws` then sends.
 */
export function directFrame(headBytes: string, answer: Answer): string | undefined {
  const tail = tailOf(answer);
  const length = headBytes.length + tail.length;
  if (length > 0xffff) return undefined;
  const header =
    length < LENGTH_IN_TWO_BYTES
      ? String.fromCharCode(FINAL_TEXT_FRAME, length)
      : String.fromCharCode(FINAL_TEXT_FRAME, LENGTH_IN_TWO_BYTES, length >> 8, length & 0xff);
  return header + headBytes + tail;
}
