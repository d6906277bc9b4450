import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Answer } from '../execution/answer.ts';

/** Best first. */
const ENCODINGS = ['br', 'gzip'] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** A smaller body fits one packet as it is. */
const LEAST_BYTES = 1400;

const compressBrotli = promisify(brotliCompress);
const compressGzip = promisify(gzip);

export function accepts(header: string | undefined, encoding: Encoding): boolean {
  return (header ?? '').split(',').some((entry) => {
    const [name = '', weight = 'q=1'] = entry.split(';');
    return name.trim().toLowerCase() === encoding && Number(weight.trim().slice(2)) > 0;
  });
}

export function chooseEncoding(header: string | undefined, { json }: Answer): Encoding | undefined {
  if (header === undefined || json.length < LEAST_BYTES) return undefined;
  return ENCODINGS.find((encoding) => accepts(header, encoding));
}

/** Off the main thread, and once for each answer. One that is kept is worth more effort than one that is sent once. */
export const COMPRESSED: Readonly<Record<Encoding, (answer: Answer) => Promise<Buffer>>> = {
  br: memoizeWeakly(({ json, kept }: Answer) =>
    compressBrotli(json, { params: { [constants.BROTLI_PARAM_QUALITY]: kept ? 5 : 1 } }),
  ),
  gzip: memoizeWeakly(({ json, kept }: Answer) => compressGzip(json, { level: kept ? 6 : 1 })),
};
