import { createHash } from 'node:crypto';
import type { z } from 'zod';
import { badInput, type GatewayError } from './errors.ts';
import { decodeOpaque, encodeOpaque } from './opaque.ts';

export interface CursorCodec<Payload> {
  /** Every cursor of the list starts with this, and the rest of a cursor depends on its payload alone. */
  readonly prefix: string;
  encode(payload: Payload): string;
  /** Throws `BAD_USER_INPUT` for a cursor of any other list. */
  decode(cursor: string): Payload;
}

/** `list` names the list and all of its filters. Each cursor carries a digest of it, which binds it to that list. */
export function cursorCodec<Payload>(list: string, schema: z.ZodType<Payload>): CursorCodec<Payload> {
  // A multiple of three bytes, so that it encodes alike whatever follows it.
  const tag = createHash('sha256').update(list).digest('base64url').slice(0, 9);
  return {
    prefix: encodeOpaque(tag),
    encode: (payload) => encodeOpaque(tag + (Number.isInteger(payload) ? payload : JSON.stringify(payload))),
    decode(cursor) {
      const text = decodeOpaque(cursor);
      if (!text?.startsWith(tag)) throw foreignCursor();
      try {
        return schema.parse(JSON.parse(text.slice(tag.length)));
      } catch {
        throw foreignCursor();
      }
    },
  };
}

function foreignCursor(): GatewayError {
  return badInput('This cursor does not belong to this list with these arguments. Start again without it.');
}
