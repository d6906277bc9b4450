import {
  type FieldNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  valueFromASTUntyped,
} from 'graphql';
import { DEFAULT_CANDLES, MAX_CANDLES } from '../../candles/paging.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { Fragments } from './shape.ts';

type Field = GraphQLField<unknown, unknown>;
type Variables = Readonly<Record<string, unknown>>;

const CANDLE_PAGE = { byDefault: DEFAULT_CANDLES, atMost: MAX_CANDLES };
const OTHER_PAGE = { byDefault: DEFAULT_PAGE_SIZE, atMost: MAX_PAGE_SIZE };
const SIZE_ARGUMENTS = ['first', 'last', 'limit'];
/** For a list whose length no argument sets, such as `warnings`. */
const ASSUMED_LIST_LENGTH = 10;

const traitsOf = memoizeWeakly((field: Field) => {
  const type = getNamedType(field.type);
  return {
    type,
    isList: isListType(getNullableType(field.type)),
    sizeArguments: field.args.filter(({ name }) => SIZE_ARGUMENTS.includes(name)),
    page: type.name === 'CandleConnection' ? CANDLE_PAGE : OTHER_PAGE,
  };
});

/**
 * About the most values that an operation could return: each field counts 1, times the length of every list around
 * it. The document must have passed `checkShape`, which bounds this walk.
 */
export function costOf(
  schema: GraphQLSchema,
  definition: OperationDefinitionNode,
  fragments: Fragments,
  variables: Variables,
): number {
  function ofSelections(set: SelectionSetNode, parent: GraphQLNamedType | null | undefined, pageSize?: number): number {
    let cost = 0;
    for (const selection of set.selections) {
      if (selection.kind === Kind.FIELD) {
        cost += ofField(selection, fieldOf(parent, selection.name.value), pageSize);
        continue;
      }
      const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value);
      const type = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : parent;
      if (fragment) cost += ofSelections(fragment.selectionSet, type, pageSize);
    }
    return cost;
  }

  function ofField(node: FieldNode, field: Field | undefined, parentPageSize: number | undefined): number {
    if (!field || !node.selectionSet) return 1;
    const { type, isList } = traitsOf(field);
    const pageSize = pageSizeOf(node, field, variables);
    if (!isList) return 1 + ofSelections(node.selectionSet, type, pageSize);
    const rows = field.name === 'edges' || field.name === 'nodes' ? parentPageSize : undefined;
    const length = pageSize ?? rows ?? longestListArgument(node, variables) ?? ASSUMED_LIST_LENGTH;
    return 1 + length * ofSelections(node.selectionSet, type);
  }

  return ofSelections(definition.selectionSet, schema.getRootType(definition.operation));
}

function fieldOf(parent: GraphQLNamedType | null | undefined, name: string): Field | undefined {
  if (name === SchemaMetaFieldDef.name) return SchemaMetaFieldDef;
  if (name === TypeMetaFieldDef.name) return TypeMetaFieldDef;
  return isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[name] : undefined;
}

/** A size out of range counts as the nearest in range, so that the resolver gets to say what is wrong with it. */
function pageSizeOf(node: FieldNode, field: Field, variables: Variables): number | undefined {
  const { sizeArguments, page } = traitsOf(field);
  if (sizeArguments.length === 0) return undefined;
  let size: number | undefined;
  for (const { name, defaultValue } of sizeArguments) {
    const given = node.arguments?.find((argument) => argument.name.value === name);
    const value = (given && valueFromASTUntyped(given.value, variables)) ?? defaultValue;
    if (typeof value === 'number') size = Math.max(size ?? 0, value);
  }
  return Math.min(size ?? page.byDefault, page.atMost);
}

/** `nodes(ids:)` and its like answer with one item for each that they were given. */
function longestListArgument(node: FieldNode, variables: Variables): number | undefined {
  let longest: number | undefined;
  for (const argument of node.arguments ?? []) {
    const value = valueFromASTUntyped(argument.value, variables);
    if (Array.isArray(value)) longest = Math.max(longest ?? 1, value.length);
  }
  return longest;
}
