import { readFileSync } from 'node:fs';
import { getNamedType, isLeafType } from 'graphql';
import { describe, expect, it } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { POOL_FIELD_ORDER, TOKEN_FIELD_ORDER } from '../../src/sources/onchain-order.ts';
import { SOURCE_DEFINITIONS } from '../../src/sources/registry.ts';
import { openScene, WETH } from './scene.ts';

const SOURCES = ['GECKOTERMINAL', 'HYDRIC', 'KLINE', 'TOKEN_AGGREGATION', 'LP_INTELLIGENCE', 'RPC'];
const manual = readFileSync(new URL('../../docs/onchain.md', import.meta.url), 'utf8');

const ROWS = [...manual.matchAll(/^\| `(Pool|Token)` \| (`.+`) \| (.+) \|$/gm)].map(([, type, fields, labels]) => ({
  type,
  fields: fields.slice(1, -1).split('`, `'),
  order: labels.split(', ').map((label) => SOURCE_DEFINITIONS.find((source) => source.label === label).name),
}));

/** Token Aggregation shares no chain with the others, so its turn is tested on a chain of its own. */
function question(world, type, field, source) {
  if (field === 'launchpad') {
    const { address } = world.tokens.find(({ asset }) => asset === 'BONK');
    return `{ subject: token(chain: "solana", address: "${address}") { value: launchpad { completed } provenance { source } } }`;
  }
  const chainId = source === 'TOKEN_AGGREGATION' ? 138 : 1;
  const pools = world.pools.filter(({ chain }) => chain.evmChainId === chainId);
  // A pool without a hook shows none, and LP Intelligence cannot know the fee of one that has. The chain has no
  // balance of one v4 pool.
  const pool = pools.findLast(
    ({ kind, hook }) =>
      chainId === 138 || (kind === (field.startsWith('balance') ? 'V3' : 'V4') && Boolean(hook) === (field === 'hook')),
  );
  const fieldType = getNamedType(schema.getType(type).getFields()[field.split('(')[0]].type);
  return `{
    subject: ${type.toLowerCase()}(chain: ${chainId}, address: "${type === 'Pool' ? pool.address : WETH}") {
      value: ${field} ${isLeafType(fieldType) ? '' : '{ __typename }'} provenance { source }
    }
  }`;
}

describe('the order of sources in the manual', () => {
  it.each(ROWS)('is how $type $fields are answered as the sources fail in turn', async ({ type, fields, order }) => {
    const { world, takeDown, restart } = await openScene(SOURCES);
    for (const source of order) {
      const { data, close } = await restart();
      for (const field of fields) {
        const { subject } = await data(question(world, type, field, source));
        expect({ field, ...subject }).toEqual({ field, value: expect.anything(), provenance: [{ source }] });
      }
      await close();
      takeDown(source);
    }
    const { error } = await restart();
    for (const field of fields) {
      expect(await error(question(world, type, field))).toMatchObject({ code: expect.stringMatching(/^UPSTREAM_/) });
    }
  });

  it('has a field for every fact', () => {
    const count = (type) => ROWS.filter((row) => row.type === type).flatMap(({ fields }) => fields).length;
    // `existence` has no field, and `baseSide` has two.
    expect(count('Pool')).toBe(Object.keys(POOL_FIELD_ORDER).length);
    expect(count('Token')).toBe(Object.keys(TOKEN_FIELD_ORDER).length - 1);
  });

  it('leaves out no source that offers a fact', async () => {
    const { sources } = (await openScene(SOURCES)).services;
    for (const [capability, order] of Object.entries({
      poolLookups: POOL_FIELD_ORDER,
      tokenLookups: TOKEN_FIELD_ORDER,
    })) {
      for (const { source, capability: lookups } of sources.offering(capability)) {
        for (const fact of lookups.flatMap(({ fields }) => fields)) expect(order[fact], fact).toContain(source);
      }
    }
  });
});
