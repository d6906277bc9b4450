import fc from 'fast-check';
import { expect, it } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { formatMarketSymbol, parseMarketSymbol } from '../../src/domain/market-symbol.ts';

const EVM = `0x${'ab'.repeat(20)}`;
const V4 = `0x${'cd'.repeat(32)}`;
const SOLANA = 'So11111111111111111111111111111111111111112';
const canonical = (text: string) => formatMarketSymbol(parseMarketSymbol(text));

it.each([
  [' Binance:BTC/USDT ', 'binance:BTC/USDT'],
  ['kwery:polymarket:BTC:123', 'kwery:polymarket:BTC:123'],
  [`POOL:1:${EVM.toUpperCase()}:base`, `pool:ethereum:${EVM}`],
  [`pool:eip155:8453:${V4}:Quote`, `pool:base:${V4}:quote`],
  [`token:138:${EVM}`, `token:defi-oracle-meta:${EVM}`],
  [`token:solana:${SOLANA}`, `token:solana:${SOLANA}`],
  ['token:sui:0x2::sui::SUI', 'token:sui:0x2::sui::SUI'],
  [`swaps:eth:${V4}:inverse`, `swaps:ethereum:${V4}:inverse`],
])('reads %s as %s', (typed, expected) => {
  expect(canonical(typed)).toBe(expected);
});

it.each([
  ['BTCUSDT', 'BAD_USER_INPUT'],
  ['binance:', 'BAD_USER_INPUT'],
  ['binance:a\nb', 'BAD_USER_INPUT'],
  [`binance:${'A'.repeat(600)}`, 'BAD_USER_INPUT'],
  [`pool:${EVM}`, 'BAD_USER_INPUT'],
  [`pool:atlantis:${EVM}`, 'BAD_USER_INPUT'],
  [`pool:ethereum:${EVM}:inverse`, 'BAD_USER_INPUT'],
  [`token:ethereum:${V4}`, 'BAD_USER_INPUT'],
  ['constructor:x', 'UNKNOWN_MARKET'],
])('refuses %j with %s', (typed, code) => {
  expect(() => parseMarketSymbol(typed)).toThrow(expect.objectContaining({ code }));
});

it('gives any text either a coded error or a spelling that reads back as the same market', () => {
  const noise = fc.string({ unit: 'binary', maxLength: 6 });
  const prefix = fc.constantFrom('pool', 'token', 'swaps', 'okx', 'KWERY', '');
  const chain = fc.constantFrom('1', 'eip155:1', 'solana', 'sui', '__proto__');
  const address = fc.constantFrom(EVM, V4, SOLANA, '0x2::a::quote', '0x2::a:');
  const suffix = fc.constantFrom('quote', 'base', 'inverse', '');
  const often = (arbitrary) => fc.oneof({ arbitrary, weight: 6 }, noise);
  const texts = fc
    .tuple(often(prefix), often(chain), often(address), fc.array(often(suffix), { maxLength: 2 }))
    .map((parts) => parts.flat().join(':'));
  fc.assert(
    fc.property(texts, (text) => {
      let symbol: ReturnType<typeof parseMarketSymbol>;
      try {
        symbol = parseMarketSymbol(text);
      } catch (error) {
        expect(error).toBeInstanceOf(GatewayError);
        return;
      }
      expect(parseMarketSymbol(formatMarketSymbol(symbol))).toEqual(symbol);
    }),
    { seed: 11, numRuns: 3000 },
  );
});
