import {
  defaultFieldResolver,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getNullableType,
  isLeafType,
  isObjectType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import type { Context } from '../../graphql/context.ts';

const NEEDS_ESCAPING = /[^ !#-[\]-~]/;
const NO_ARGUMENTS = {};

/** Writes the JSON of objects for one selection, in ASCII. */
export interface RowWriter {
  /** Equal for two writers exactly when they write the same text. */
  readonly shape: string;
  readonly fields: number;
  /** Throws where only graphql-js can give the right result: on an error, a missing value, a promise or odd text. */
  write(row: unknown): string;
}

/**
 * Calls the schema's own resolvers and serialisers, so no field is defined twice. It is for rows whose fields take no
 * arguments and hold no lists; for any other it gives undefined.
 */
export function createRowWriter(
  type: GraphQLObjectType,
  nodes: readonly FieldNode[],
  context: Context,
  info: GraphQLResolveInfo,
): RowWriter | undefined {
  const members: { readonly opening: string; readonly value: RowWriter }[] = [];
  for (const [key, fieldNodes] of collectSubfields(info.schema, info.fragments, info.variableValues, type, nodes)) {
    const value = valueWriter(type, fieldNodes, context, info);
    if (!value) return undefined;
    // A GraphQL name needs no escaping.
    members.push({ opening: `${members.length === 0 ? '{' : ','}"${key}":`, value });
  }
  return {
    fields: members.reduce((sum, { value }) => sum + value.fields, 0),
    shape: `${type.name}${members.map(({ opening, value }) => opening + value.shape).join('')}}`,
    write(row) {
      let text = members.length === 0 ? '{' : '';
      for (const { opening, value } of members) text += opening + value.write(row);
      return `${text}}`;
    },
  };
}

function toJson(value: unknown): string {
  if (typeof value !== 'string') return JSON.stringify(value);
  if (NEEDS_ESCAPING.test(value)) throw new TypeError('Only plain ASCII text is written ahead.');
  return `"${value}"`;
}

function valueWriter(
  parent: GraphQLObjectType,
  nodes: readonly FieldNode[],
  context: Context,
  info: GraphQLResolveInfo,
): RowWriter | undefined {
  const name = nodes[0]?.name.value ?? '';
  if (name === '__typename') return { fields: 1, shape: name, write: () => `"${parent.name}"` };
  const field = parent.getFields()[name];
  if (!field || field.args.length > 0) return undefined;

  const { resolve = defaultFieldResolver } = field;
  const type = getNullableType(field.type);
  let inner: RowWriter | undefined;
  if (isLeafType(type)) inner = { fields: 1, shape: '', write: (value) => toJson(type.serialize(value)) };
  else if (isObjectType(type)) inner = createRowWriter(type, nodes, context, info);
  if (!inner) return undefined;

  const { fields, shape, write } = inner;
  let fieldInfo: GraphQLResolveInfo | undefined;
  return {
    fields,
    shape: name + shape,
    write(row) {
      fieldInfo ??= { ...info, parentType: parent, fieldName: name, fieldNodes: nodes, returnType: field.type };
      const value: unknown = resolve(row, NO_ARGUMENTS, context, fieldInfo) ?? null;
      const isPlain = value === null ? type === field.type : !(value instanceof Promise || value instanceof Error);
      if (!isPlain) throw new TypeError(`${parent.name}.${name} did not resolve to a plain value.`);
      return value === null ? 'null' : write(value);
    },
  };
}
