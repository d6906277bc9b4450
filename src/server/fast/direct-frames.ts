import type { ExecutionResult } from 'graphql';
import type { Receiver } from '../../domain/mailbox.ts';
import type { Subscription } from '../execution/subscription.ts';
import type { Channel } from '../ws/channel.ts';

const FINAL_TEXT_FRAME = 0x81;
const LENGTH_IN_TWO_BYTES = 126;
const MAX_FRAME_BYTES = 0xffff;

/** Each result's UTF-8 bytes and the brace that ends its message. They are made once for all who share the result. */
const tails = new WeakMap<ExecutionResult, string>();

/** A text's UTF-8 bytes, one to a character. Node writes such a string to a socket without allocating a buffer. */
function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** A `next` message up to its payload. */
export function headOf(id: string): string {
  return `{"id":${JSON.stringify(id)},"type":"next","payload":`;
}

/**
 * Writes a subscription's results to its socket as whole frames (RFC 6455, section 5.2), each in one write. graphql-ws
 * would make several promises for each, and it and `ws` would encode the shared text again for every socket.
 */
export class FrameWriter implements Receiver<ExecutionResult> {
  readonly #subscription: Subscription;
  readonly #channel: Channel;
  readonly #stream: Channel['stream'];
  readonly #head: string;
  #reader: Receiver<ExecutionResult> | undefined;
  #hasRoom = false;
  #pulling = false;
  #wanted = false;

  constructor(subscription: Subscription, channel: Channel, id: string) {
    this.#subscription = subscription;
    this.#channel = channel;
    this.#stream = channel.stream;
    this.#head = asBytes(headOf(id));
  }

  /** Writes results until one has errors or there are no more, and leaves that step to graphql-ws. */
  next(): Promise<IteratorResult<ExecutionResult>> {
    return new Promise((resolve, reject) => {
      this.#reader = { resolve, reject };
      this.#hasRoom = false;
      this.#pull();
    });
  }

  resolve(step: IteratorResult<ExecutionResult>): void {
    if (step.done || step.value.errors) {
      this.#reader?.resolve(step);
      return;
    }
    let tail = tails.get(step.value);
    if (tail === undefined) {
      tail = asBytes(`${JSON.stringify(step.value)}}`);
      tails.set(step.value, tail);
    }
    const length = this.#head.length + tail.length;
    if (length > MAX_FRAME_BYTES) {
      this.#reader?.resolve(step);
      return;
    }
    const header =
      length < LENGTH_IN_TWO_BYTES
        ? String.fromCharCode(FINAL_TEXT_FRAME, length)
        : String.fromCharCode(FINAL_TEXT_FRAME, LENGTH_IN_TWO_BYTES, length >> 8, length & 0xff);
    this.#hasRoom = this.#stream.writable && this.#stream.write(header + this.#head + tail, 'latin1');
    this.#pull();
  }

  reject(error: unknown): void {
    this.#reader?.reject(error);
  }

  /** A backlog calls back at once, so this loops where it would otherwise recurse thousands deep. */
  #pull(): void {
    this.#wanted = true;
    if (this.#pulling) return;
    this.#pulling = true;
    while (this.#wanted) {
      this.#wanted = false;
      const full = this.#hasRoom ? undefined : this.#channel.whenWritable();
      if (full) void full.then(() => this.#pull());
      else this.#subscription.nextTo(this);
    }
    this.#pulling = false;
  }
}
