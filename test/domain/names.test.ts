import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { normalizeAddress, parseRef } from '../../src/domain/address.ts';
import { CHAINS, findChain, parseChain } from '../../src/domain/chains.ts';
import { cursorCodec } from '../../src/domain/cursor.ts';
import { cleanHttpUrl, cleanText } from '../../src/domain/foreign-text.ts';
import { encodeOpaque } from '../../src/domain/opaque.ts';

const BAD_INPUT = expect.objectContaining({ code: 'BAD_USER_INPUT' });

describe('chains', () => {
  it.each([137, '137', 'Polygon', 'polygon_pos', 'polygon-pos', 'EIP155:137'])('knows %j as Polygon', (reference) => {
    expect(parseChain(reference).slug).toBe('polygon');
  });

  it('never lets one name mean two chains', () => {
    for (const chain of CHAINS) {
      const names = [chain.slug, chain.evmChainId, chain.spellings.geckoNetwork, chain.spellings.coingeckoPlatform];
      for (const name of names.filter(Boolean)) expect(findChain(name)).toBe(chain);
    }
  });

  it.each(['', 'constructor', '0x0', 0])('refuses %j', (reference) => {
    expect(() => parseChain(reference)).toThrow(BAD_INPUT);
  });
});

describe('addresses', () => {
  it('lowers the case on EVM chains and keeps it on Solana', () => {
    expect(normalizeAddress(parseChain(1), `0x${'aB'.repeat(20)}`, 'token')).toBe(`0x${'ab'.repeat(20)}`);
    expect(normalizeAddress(parseChain('solana'), 'aB'.repeat(22), 'token')).toBe('aB'.repeat(22));
  });

  it('takes 32 bytes for a pool only', () => {
    const id = `0x${'1'.repeat(64)}`;
    expect(parseRef(parseChain(1), id, 'pool').address).toBe(id);
    expect(() => parseRef(parseChain(1), id, 'account')).toThrow(BAD_INPUT);
  });
});

it('an id is base64url, whatever characters it holds', () => {
  const texts = fc.oneof(fc.string(), fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'grapheme' }));
  const property = fc.property(texts, (text) => encodeOpaque(text) === Buffer.from(text).toString('base64url'));
  fc.assert(property, { seed: 14, numRuns: 2000 });
});

describe('cursors', () => {
  const place = z.tuple([z.number(), z.string()]);
  const codec = cursorCodec('swaps of A', place);

  it('come back as they went in, and only in their own list', () => {
    const property = fc.property(fc.integer(), fc.string({ unit: 'grapheme' }), (number, text) => {
      const cursor = codec.encode([number, text]);
      expect(codec.decode(cursor)).toEqual([number, text]);
      expect(() => cursorCodec('swaps of B', place).decode(cursor)).toThrow(BAD_INPUT);
    });
    fc.assert(property, { seed: 1 });
  });

  it('are refused with a coded error when cut short or made up', () => {
    const cursor = codec.encode([1, 'abc']);
    const cut = fc.nat(cursor.length - 1).map((length) => cursor.slice(0, length));
    const property = fc.property(fc.oneof(cut, fc.string(), fc.base64String()), (text) => {
      expect(() => codec.decode(text)).toThrow(BAD_INPUT);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('foreign text', () => {
  it.each([
    ['MKR\0\0\0', 'MKR'],
    ['two\r\nlines', 'two lines'],
    ['\u202eCDSU', 'CDSU'],
    ['<b>x</b>', '<b>x</b>'],
    ['\0 ', undefined],
    ['🚀'.repeat(500), `${'🚀'.repeat(127)}…`],
  ])('cleans %j', (text, expected) => {
    expect(cleanText(text)).toBe(expected);
  });

  it.each(['javascript:alert(1)', 'data:image/png,x', 'ipfs://x', 'missing.png', 'https://a.example/"><x'])(
    'does not pass %j on as a link',
    (text) => expect(cleanHttpUrl(text)).toBeUndefined(),
  );
});
