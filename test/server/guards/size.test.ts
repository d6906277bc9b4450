import { getOperationAST, parse } from 'graphql';
import { expect, it } from 'vitest';
import { schema } from '../../../src/graphql/schema.ts';
import { sizeOf } from '../../../src/server/guards/size.ts';

const series = 'market: "m", interval: HOUR_1';

it.each([
  ['candles default to 500 rows', `{ candles(${series}) { nodes { open close } } }`, 2 + 500 * 2],
  [
    '`last` sizes a page as `first` does',
    `{ candles(${series}, last: 5000) { edges { node { open } } } }`,
    2 + 5000 * 2,
  ],
  ['other pages default to 50 rows', '{ pools { nodes { id } pageInfo { hasNextPage } } }', 2 + 50 + 2],
  ['a variable sizes a page', '{ pools(first: $seven) { nodes { id } } }', 2 + 7],
  ['a size over the maximum counts as the maximum', '{ pools(first: 9999) { nodes { id } } }', 2 + 500],
  ['a negative size earns no credit', '{ pools(first: -9) { nodes { id } } }', 2],
  ['nested pages multiply', '{ pools(first: 3) { nodes { swaps(first: 4) { nodes { id } } } } }', 2 + 3 * (2 + 4)],
  [
    'a fragment keeps the size of its page',
    '{ pools(first: 3) { ...P } } fragment P on PoolConnection { a: nodes { id } }',
    2 + 3,
  ],
  [
    '`nodes` has a row for each id',
    '{ nodes(ids: ["a", "b"]) { ... on Pool { swaps { nodes { id } } } } }',
    1 + 2 * 52,
  ],
  ['a list of no stated length counts as ten', '{ chains { slug } }', 1 + 10],
])('%s', (_, text, cost) => {
  const document = parse(text);
  expect(sizeOf(schema, document, getOperationAST(document), { seven: 7 }).cost).toBe(cost);
});
