import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { buildSchema, execute, getOperationAST, parse, validate } from 'graphql';
import { describe, expect, it } from 'vitest';
import { executePlan } from '../../../src/server/fast/plan-executor.ts';
import { planQuery } from '../../../src/server/fast/query-plan.ts';

const LEAVES = { n: 'Int', sure: 'Int!', ns: '[Int]', sures: '[Int!]!', grid: '[[Int!]]' };
const BRANCHES = { one: 'Item', sureOne: 'Item!', many: '[Item]', sureMany: '[Item!]' };
const members = Object.entries({ ...LEAVES, ...BRANCHES }).map(([name, type]) => `${name}(add: Int = 0): ${type}`);
const schema = buildSchema(`
  schema { query: Item }
  interface Named { n(add: Int = 0): Int }
  type Item implements Named { ${members.join(' ')} named: Named }
`);

/** What a field does at a path follows from the seed, so both executors meet the same values, waits and faults. */
function behave(seed: number, type, path: string, add: number) {
  const hash = [...`${seed}${path}`].reduce((sum, char) => Math.imul(sum ^ char.charCodeAt(0), 16_777_619), 7) >>> 8;
  function value() {
    const fault = hash % 40;
    if (fault === 0) return null;
    if (fault === 1) return new Error(`Given at ${path}`);
    const inner = String(type).endsWith('!') ? type.ofType : type;
    if (!inner.ofType) return inner.name === 'Item' ? {} : (hash % 100) + add;
    return Array.from({ length: hash % 3 }, (_, i) => behave(seed, inner.ofType, `${path}.${i}`, add));
  }
  const waits = [0, 0, 0, 1, 2, 5][(hash >> 8) % 6];
  let result = waits > 0 ? Promise.resolve() : undefined;
  for (let i = 1; i < waits; i++) result = result.then(() => {});
  return result ? result.then(value) : value();
}

for (const field of Object.values(schema.getType('Item').getFields())) {
  field.resolve = (_, { add }, { seed }, { path, returnType }) => {
    let name = '';
    for (let place = path; place; place = place.prev) name += `/${place.key}:${place.typename}`;
    if ((seed + name.length) % 97 === 0) throw new Error(`Thrown at ${name}`);
    return behave(seed, returnType, name, add);
  };
}

function selection(depth: number) {
  const leaf = fc.constantFrom(
    ...Object.keys(LEAVES),
    '__typename',
    'x: n(add: $add)',
    'y: sure(add: 3)',
    'n @skip(if: true)',
    '...Some',
    '... on Named { n }',
  );
  const branch = () => fc.tuple(fc.constantFrom(...Object.keys(BRANCHES)), selection(depth - 1));
  const field =
    depth === 0
      ? leaf
      : fc.oneof(
          leaf,
          branch().map((parts) => parts.join(' ')),
        );
  return fc.array(field, { minLength: 1, maxLength: 4 }).map((fields) => `{ ${fields.join(' ')} }`);
}

function plan(text: string, maxFields = Infinity) {
  const document = parse(text);
  expect(validate(schema, document)).toEqual([]);
  return { document, planned: planQuery(schema, document, getOperationAST(document), maxFields) };
}

/** graphql-js leaves a rejection unhandled when one item of a list throws while another is pending. */
async function ignoringRejections(task) {
  const listeners = process.listeners('unhandledRejection');
  process.removeAllListeners('unhandledRejection').on('unhandledRejection', () => {});
  const result = await task();
  await setImmediate();
  process.removeAllListeners('unhandledRejection');
  for (const listener of listeners) process.on('unhandledRejection', listener);
  return result;
}

describe('a planned query', () => {
  it('gives what graphql-js gives, with its errors in the same order', async () => {
    const texts = [];
    for (const [seed, fields] of fc.sample(selection(3), { seed: 14, numRuns: 1500 }).entries()) {
      const { document, planned } = plan(
        `query ($add: Int) { z: n(add: $add) ...Some ...${fields} } fragment Some on Item { one { sure } }`,
      );
      const variableValues = { add: 1000 };
      const expected = JSON.stringify(
        await ignoringRejections(() => execute({ schema, document, variableValues, contextValue: { seed } })),
      );
      expect(JSON.stringify(await executePlan(planned, { seed }, variableValues)), `seed ${seed}`).toBe(expected);
      await setImmediate();
      texts.push(expected);
    }
    for (const pattern of [
      /^{"data"/,
      /"data":null/,
      /Thrown/,
      /Given/,
      /Cannot return null/,
      /"message".*"message"/,
    ]) {
      expect(texts.filter((text) => pattern.test(text)).length, String(pattern)).toBeGreaterThan(20);
    }
  });

  it.each([
    ['a variable decides its fields', 'query ($no: Boolean!) { one { n @skip(if: $no) } }', Infinity],
    ['its data decides its fields', '{ named { n } }', Infinity],
    ['it is about the schema', '{ __schema { description } }', Infinity],
    ['a key would set a prototype', '{ __proto__: one { n } }', Infinity],
    ['it has too many fields', '{ one { n sure } }', 2],
  ])('is left to graphql-js if %s', (_, text, maxFields) => {
    expect(plan(text, maxFields).planned).toBeUndefined();
  });
});
