const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const WORD_BYTES = 4;

/** Text that is added again and again, in the form that is quickest to add. */
export interface Constant {
  readonly words: readonly number[];
  readonly length: number;
}

export function constantOf(ascii: string): Constant {
  const padded = Buffer.from(`${ascii}   `);
  const words = [];
  for (let at = 0; at < ascii.length; at += WORD_BYTES) words.push(padded.readInt32LE(at));
  return { words, length: ascii.length };
}

/** JSON in the making, as bytes. Joining a row from twenty strings would cost more than resolving its fields. */
export class AsciiBuffer {
  length = 0;
  /** Where the strings begin that start with the mark. */
  marks: number[] = [];
  #mark = '';
  #view = new DataView(new ArrayBuffer(16 * 1024));

  /** Empties it. No string is noted if `mark` is empty. */
  start(mark: string): void {
    this.length = 0;
    this.marks = [];
    this.#mark = mark;
  }

  addConstant({ words, length }: Constant): void {
    const view = this.#withRoom(length + WORD_BYTES);
    const start = this.length;
    for (let i = 0; i < words.length; i++) view.setInt32(start + WORD_BYTES * i, words[i] ?? 0, true);
    this.length = start + length;
  }

  /** For text that is JSON already, and ASCII. */
  add(text: string): void {
    const view = this.#withRoom(text.length);
    for (let i = 0; i < text.length; i++) view.setUint8(this.length++, text.charCodeAt(i));
  }

  /** Throws for an object, and for a string that would need escaping or more than one byte a character. */
  addScalar(value: unknown): void {
    if (typeof value === 'string') this.#addString(value);
    else if (typeof value === 'boolean') this.add(value ? 'true' : 'false');
    else if (typeof value === 'number') this.add(JSON.stringify(value));
    else throw new TypeError('Only strings, numbers and booleans are written ahead.');
  }

  /** Not from Node's pool, of which a small buffer that is kept would keep a whole slab alive. */
  copy(): Buffer {
    return Buffer.from(this.#view.buffer.slice(0, this.length));
  }

  #addString(text: string): void {
    const { length } = text;
    const view = this.#withRoom(length + 2);
    const start = this.length + 1;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH)
        throw new TypeError('Only plain ASCII text is written ahead.');
      view.setUint8(start + i, code);
    }
    view.setUint8(start - 1, QUOTE);
    view.setUint8(start + length, QUOTE);
    this.length = start + length + 1;
    const mark = this.#mark;
    if (mark && view.getUint8(start) === mark.charCodeAt(0) && text.startsWith(mark)) this.marks.push(start);
  }

  #withRoom(more: number): DataView {
    if (this.length + more <= this.#view.byteLength) return this.#view;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(new Uint8Array(this.#view.buffer));
    this.#view = new DataView(larger.buffer);
    return this.#view;
  }
}
