import {
  type DocumentNode,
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
  type SelectionNode,
  type SelectionSetNode,
  TypeMetaFieldDef,
  valueFromASTUntyped,
} from 'graphql';
import { DEFAULT_CANDLES, MAX_CANDLES } from '../../candles/paging.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../../domain/page.ts';
import { fragmentsOf } from './shape.ts';

type Field = GraphQLField<unknown, unknown>;
type Variables = Readonly<Record<string, unknown>>;

/** About the most that an operation could return. */
export interface Size {
  /** Each field counts 1, times the length of every list around it. */
  cost: number;
  bytes: number;
  /** The results that `@defer` and `@stream` add. */
  parts: number;
  /** For a list, the cost of one item. For a field that gives a page, the number of its rows. */
  readonly weights: Map<FieldNode, number>;
}

const CANDLE_PAGE = { byDefault: DEFAULT_CANDLES, atMost: MAX_CANDLES };
const OTHER_PAGE = { byDefault: DEFAULT_PAGE_SIZE, atMost: MAX_PAGE_SIZE };
const SIZE_ARGUMENTS = ['first', 'last', 'limit', 'around'];
/** For a list whose length no argument sets, such as `warnings`. */
const ASSUMED_LIST_LENGTH = 10;
/** A value, and the punctuation around it and its key. */
const ASSUMED_VALUE_BYTES = 24;
/** Introspection's lists are far from the assumed length. For their bytes, that length is multiplied by these. */
const INTROSPECTION_FACTORS: Readonly<Record<string, number>> = {
  types: 25,
  args: 0.1,
  interfaces: 0.1,
  possibleTypes: 0.1,
  inputFields: 0.1,
  enumValues: 0.1,
};

const traitsOf = memoizeWeakly((field: Field) => {
  const type = getNamedType(field.type);
  return {
    type,
    isList: isListType(getNullableType(field.type)),
    bytesFactor: (type.name.startsWith('__') && INTROSPECTION_FACTORS[field.name]) || 1,
    sizeArguments: field.args.filter(({ name }) => SIZE_ARGUMENTS.includes(name)),
    page: type.name === 'CandleConnection' ? CANDLE_PAGE : OTHER_PAGE,
  };
});

/** The document must have passed `checkShape`, which bounds this walk. */
export function sizeOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  definition: OperationDefinitionNode,
  variables: Variables,
): Size {
  const fragments = fragmentsOf(document);
  const size: Size = { cost: 0, bytes: 0, parts: 0, weights: new Map() };

  /** Each part repeats its label and its path. */
  function addParts({ directives }: SelectionNode, count: number, pathBytes: number): void {
    const directive = directives?.find(({ name }) => name.value === 'defer' || name.value === 'stream');
    if (!directive) return;
    const label = directive.arguments?.find(({ name }) => name.value === 'label');
    size.parts += count;
    size.bytes += count * (pathBytes + String(label ? valueFromASTUntyped(label.value, variables) : '').length);
  }

  /** Gives the cost of one object, of which the answer holds `count`. */
  function ofSelections(
    set: SelectionSetNode,
    parent: GraphQLNamedType | null | undefined,
    count: number,
    pathBytes: number,
    pageSize?: number,
  ): number {
    let cost = 0;
    for (const selection of set.selections) {
      if (selection.kind === Kind.FIELD) {
        cost += ofField(selection, fieldOf(parent, selection.name.value), count, pathBytes, pageSize);
        continue;
      }
      const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
      const type = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : parent;
      addParts(selection, count, pathBytes);
      if (fragment) cost += ofSelections(fragment.selectionSet, type, count, pathBytes, pageSize);
    }
    return cost;
  }

  function ofField(
    node: FieldNode,
    field: Field | undefined,
    count: number,
    parentPathBytes: number,
    parentPageSize: number | undefined,
  ): number {
    const keyBytes = (node.alias ?? node.name).value.length;
    const pathBytes = parentPathBytes + keyBytes;
    size.bytes += count * (keyBytes + ASSUMED_VALUE_BYTES);
    if (!field || !node.selectionSet) {
      addParts(node, count * ASSUMED_LIST_LENGTH, pathBytes);
      return 1;
    }
    const { type, isList, bytesFactor } = traitsOf(field);
    const pageSize = pageSizeOf(node, field, variables);
    if (!isList) {
      if (pageSize !== undefined) size.weights.set(node, pageSize);
      return 1 + ofSelections(node.selectionSet, type, count, pathBytes, pageSize);
    }
    const rows = field.name === 'edges' || field.name === 'nodes' ? parentPageSize : undefined;
    const length = pageSize ?? rows ?? longestListArgument(node, variables) ?? ASSUMED_LIST_LENGTH;
    addParts(node, count * length, pathBytes);
    const itemCost = ofSelections(node.selectionSet, type, count * length * bytesFactor, pathBytes);
    size.weights.set(node, itemCost);
    return 1 + length * itemCost;
  }

  size.cost = ofSelections(definition.selectionSet, schema.getRootType(definition.operation), 1, 0);
  return size;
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
  const rows = Math.min(size ?? page.byDefault, page.atMost);
  return sizeArguments[0]?.name === 'around' ? 2 * rows + 1 : rows;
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
