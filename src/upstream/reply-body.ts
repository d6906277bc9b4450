import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';

export const ACCEPT_ENCODING = 'gzip, deflate, br';

export type Body = Buffer | 'too-large' | 'undecodable';

/** Rejects if the connection breaks. Neither reading nor inflating goes on past the limit. */
export async function readBody(stream: AsyncIterable<Buffer>, encoding: string, maxBytes: number): Promise<Body> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of stream) {
    bytes += chunk.length;
    if (bytes > maxBytes) return 'too-large';
    chunks.push(chunk);
  }
  const raw = Buffer.concat(chunks);
  if (bytes === 0) return raw;
  try {
    return await decompress(raw, encoding.trim().toLowerCase(), { maxOutputLength: maxBytes });
  } catch (error) {
    return error instanceof RangeError ? 'too-large' : 'undecodable';
  }
}

async function decompress(raw: Buffer, encoding: string, options: { maxOutputLength: number }): Promise<Body> {
  switch (encoding) {
    case '':
    case 'identity':
      return raw;
    case 'gzip':
    case 'x-gzip':
      return promisify(gunzip)(raw, options);
    case 'br':
      return promisify(brotliDecompress)(raw, options);
    case 'deflate':
      // Some servers leave out the zlib header, whose first byte names method 8.
      return promisify(raw.readUInt8(0) % 16 === 8 ? inflate : inflateRaw)(raw, options);
    default:
      return 'undecodable';
  }
}
