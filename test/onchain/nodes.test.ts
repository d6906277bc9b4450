import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LARGE_ACCOUNT, openScene, V3_POOL, V4_POOL } from './scene.ts';

const FIELDS = `fragment fields on Node {
  __typename id
  ... on Chain { slug } ... on Account { address } ... on Token { symbol } ... on Pool { feeRate }
  ... on Swap { transactionHash amountIn } ... on Position { tokenId priceLower }
}`;
const ONE_OF_EACH = `{
  v4: pool(chain: 1, address: "${V4_POOL}") {
    ...fields chain { ...fields } token1 { ...fields } swaps(first: 40) { nodes { ...fields } pageInfo { endCursor } }
  }
  v3: pool(chain: 1, address: "${V3_POOL}") { swaps(first: 40) { nodes { ...fields } } }
  account(chain: 1, address: "${LARGE_ACCOUNT}") {
    ...fields positions(first: 100) { nodes { ...fields } } swaps(first: 1) { nodes { ...fields } }
  }
} ${FIELDS}`;
const NODES = `query ($ids: [ID!]!) { nodes(ids: $ids) { ...fields } } ${FIELDS}`;

async function sampleNodes(data) {
  const { v4, v3, account } = await data(ONE_OF_EACH);
  const { chain, token1, swaps, ...pool } = v4;
  const { positions, swaps: own, ...wallet } = account;
  const last = [swaps, v3.swaps, own, positions].map(({ nodes }) => nodes.at(-1));
  return { nodes: [pool, chain, token1, wallet, ...last], cursor: swaps.pageInfo.endCursor };
}

/** Ids and cursors are base64url text; this damages the text inside one. */
const damaged = (originals: string[]) =>
  fc
    .tuple(
      fc.constantFrom(...originals),
      fc.nat(),
      fc.nat(12),
      fc.oneof(
        fc.string({ unit: 'binary', maxLength: 4 }),
        fc.constantFrom(':', '/', '"', '-1', '9'.repeat(30), 'null'),
      ),
    )
    .map(([original, at, cut, insert]) => {
      const text = Buffer.from(original, 'base64url').toString();
      const index = at % text.length;
      return Buffer.from(text.slice(0, index) + insert + text.slice(index + cut)).toString('base64url');
    });

describe('ids', () => {
  it('fetch every kind of node again in a fresh process', async () => {
    const { data, restart, clock } = await openScene();
    const { nodes } = await sampleNodes(data);
    expect(new Set(nodes.map(({ __typename }) => __typename)).size).toBe(6);
    clock.jump(600_000);
    expect((await (await restart()).data(NODES, { ids: nodes.map(({ id }) => id) })).nodes).toEqual(nodes);
  });

  it('give null for a swap that its source has let go of', async () => {
    const { data, clock } = await openScene(['GECKOTERMINAL']);
    const { pool } = await data(`{ pool(chain: 1, address: "${V3_POOL}") { swaps(first: 1) { nodes { id } } } }`);
    clock.jump(2 * 86_400_000);
    expect(await data(NODES, { ids: [pool.swaps.nodes[0].id] })).toEqual({ nodes: [null] });
  });

  it('give an error, after a bounded search, for a swap that lies too deep', async () => {
    const { data, error, clock, vendor, paths } = await openScene(['LP_INTELLIGENCE']);
    const { pool } = await data(`{ pool(chain: 1, address: "${V4_POOL}") { swaps(first: 1) { nodes { id } } } }`);
    clock.jump(86_400_000);
    const before = paths('LP_INTELLIGENCE').length;
    vendor('LP_INTELLIGENCE').override((request, proceed) => {
      request.query.set('limit', '1');
      return proceed();
    });
    expect(await error(NODES, { ids: [pool.swaps.nodes[0].id] })).toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect(paths('LP_INTELLIGENCE').length - before).toBeLessThanOrEqual(50);
  });
});

it('answers damaged ids and cursors with a value, null or a coded error', async () => {
  const { data, query } = await openScene(undefined, { env: { RATE_LIMIT_PER_MINUTE: '0' } });
  const { nodes, cursor } = await sampleNodes(data);
  const page = `query ($after: String) { pool(chain: 1, address: "${V4_POOL}") { swaps(first: 1, after: $after) { nodes { id } } } }`;
  const codes = new Set();
  const record = ({ errors = [] }) => {
    for (const { extensions } of errors) codes.add(extensions.code);
  };
  const ids = fc.sample(damaged(nodes.map(({ id }) => id)), { seed: 7, numRuns: 200 });
  while (ids.length > 0) {
    const result = await query(NODES, { ids: ids.splice(0, 10) });
    expect(result.data.nodes).toHaveLength(10);
    record(result);
  }
  for (const after of fc.sample(damaged([cursor]), { seed: 7, numRuns: 120 })) record(await query(page, { after }));
  expect([...codes]).toEqual(['BAD_USER_INPUT']);
});
