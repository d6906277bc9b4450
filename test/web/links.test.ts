import { expect, it } from 'vitest';
import { addressUrl, httpsUrl, transactionUrl } from '../../src/web/links.ts';

const ethereum = { slug: 'ethereum', name: 'Ethereum', evmChainId: 1, explorerUrl: 'https://etherscan.io' };

it.each([
  'http://logos.example/a.png',
  'javascript:alert(1)',
  'data:image/png,',
  '//logos.example',
  'missing.png',
  null,
])('does not link to or load %s', (text) => expect(httpsUrl(text)).toBeUndefined());

it("keeps a vendor's hash inside the explorer's path", () => {
  expect(transactionUrl(ethereum, '../a?b')).toBe('https://etherscan.io/tx/..%2Fa%3Fb');
  expect(transactionUrl({ ...ethereum, explorerUrl: null }, '0x1')).toBeUndefined();
});

it('links an address, but not a Uniswap v4 pool id', () => {
  expect(addressUrl(ethereum, `0x${'a'.repeat(40)}`)).toBe(`https://etherscan.io/address/0x${'a'.repeat(40)}`);
  expect(addressUrl(ethereum, `0x${'a'.repeat(64)}`)).toBeUndefined();
});
