import { expect, it } from 'vitest';
import { parsePair } from '../../../src/onchain/pools/pair.ts';
import { hex, pageOf, poolsBody } from '../gecko-rows.ts';
import { openScene, PAGE_INFO, readAll, V3_POOL } from '../scene.ts';

const SEARCH = `query ($text: String, $after: String) { pools(search: $text, after: $after, first: 15) {
  nodes { address tokens { symbol } } ${PAGE_INFO} warnings { code } } }`;
const pairOf = ({ tokens }) =>
  tokens
    .map(({ symbol }) => symbol)
    .sort()
    .join('/');

it('finds a pair however it is typed, and only its pools', async () => {
  const { data } = await openScene(['GECKOTERMINAL']);
  for (const text of [
    'WETH/USDC',
    'weth usdc',
    'usdc-weth',
    'WETH_USDC',
    'wethusdc',
    'ETH/USDC',
    'WETH / USDC 0.05%',
  ]) {
    const { nodes } = (await data(SEARCH, { text })).pools;
    expect(
      nodes.map(({ address }) => address),
      text,
    ).toContain(V3_POOL);
    for (const pool of nodes) expect(pairOf(pool), text).toMatch(/^(USDC\/WETH|ETH\/USDC)$/);
  }
});

it("takes a token's name of two words as a name, in one request", async () => {
  const { data, callCount } = await openScene(['GECKOTERMINAL']);
  const { nodes } = (await data(SEARCH, { text: 'usd coin' })).pools;
  expect(new Set(nodes.map(pairOf)).size).toBeGreaterThan(3);
  expect(callCount()).toBe(1);
});

const [A, B, C] = [
  [hex(0xa), 'AAA'],
  [hex(0xb), 'BBB'],
  [hex(0xc), 'CCC'],
];
const made = (count, from, tokens) => Array.from({ length: count }, (_, i) => ({ address: hex(from + i), tokens }));

async function searching(poolsByText) {
  const { data, vendor } = await openScene(['GECKOTERMINAL']);
  vendor('GECKOTERMINAL').override(({ query }) => ({
    body: poolsBody('eth', pageOf(poolsByText[query.get('query')] ?? [], query)),
  }));
  return readAll(async (after) => (await data(SEARCH, { text: 'aaa/bbb', after })).pools);
}

it('pages through the pools that are named either way round, each once', async () => {
  const { nodes } = await searching({ 'AAA / BBB': made(45, 100, [A, B]), 'BBB / AAA': made(25, 200, [B, A]) });
  expect(nodes).toHaveLength(70);
  expect(new Set(nodes.map(({ address }) => address)).size).toBe(70);
});

it('searches by symbol at a vendor that knows no pairs, and says so when both lists go on', async () => {
  const pair = made(1, 1, [A, B]);
  const AAA = [...pair, ...made(30, 100, [A, C])];
  const whole = await searching({ AAA, BBB: pair });
  expect(whole.pages).toMatchObject([{ nodes: [{ address: hex(1) }], warnings: [] }]);
  const cut = await searching({ AAA, BBB: made(30, 200, [B, C]) });
  expect(cut.pages).toMatchObject([{ nodes: [{ address: hex(1) }], warnings: [{ code: 'TRUNCATED' }] }]);
});

it.each([
  ['USD-C/weth', ['USD-C', 'WETH']],
  ['usdc.e weth', ['USDC.E', 'WETH']],
  ['PEPEWETH', ['PEPE', 'WETH']],
  ['WETH', undefined],
  ['a/b/c', undefined],
  ['WETH/', undefined],
  ['0x2::sui::SUI', undefined],
])('reads %s as the pair %j', (text, symbols) => {
  expect(parsePair(text)?.symbols).toEqual(symbols);
});
