import { collectSubFields } from '@graphql-tools/utils';
import {
  assertObjectType,
  type FieldNode,
  type GraphQLResolveInfo,
  getNamedType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';

/** The fields selected directly on the result of the field being resolved. Name its type if the field's is abstract. */
export function selectedFields(info: GraphQLResolveInfo, typeName = getNamedType(info.returnType).name): FieldNode[] {
  const { schema, fragments, variableValues, fieldNodes } = info;
  const type = assertObjectType(schema.getType(typeName));
  return flatten(collectSubfields(schema, fragments, variableValues, type, fieldNodes));
}

/** Those of them that the answer waits for, since `@defer` leaves the others for later. */
export function awaitedFields(info: GraphQLResolveInfo, typeName: string): FieldNode[] {
  // Only Yoga's executor defers anything, and only it puts `signal` here.
  if (!('signal' in info)) return selectedFields(info, typeName);
  const { schema, fragments, variableValues, fieldNodes } = info;
  const type = assertObjectType(schema.getType(typeName));
  return flatten(
    collectSubFields(schema, fragments, { coerced: variableValues, sources: {} }, type, [...fieldNodes]).fields,
  );
}

/** Works something out from the awaited fields: once for each place in a document, if no variable can change them. */
export function fromAwaitedFields<T>(
  typeName: string,
  derive: (fields: FieldNode[], variables: GraphQLResolveInfo['variableValues']) => T,
): (info: GraphQLResolveInfo) => T {
  const fixed = new WeakMap<FieldNode, T>();
  return (info) => {
    const node = info.fieldNodes.length === 1 ? info.fieldNodes[0] : undefined;
    const known = node && fixed.get(node);
    if (known !== undefined) return known;
    const value = derive(awaitedFields(info, typeName), info.variableValues);
    if (node && isFixed(node.selectionSet, info.fragments)) fixed.set(node, value);
    return value;
  };
}

function isFixed(set: SelectionSetNode | undefined, fragments: GraphQLResolveInfo['fragments']): boolean {
  return (set?.selections ?? []).every((selection) => {
    if (selection.directives?.length) return false;
    if (selection.kind === Kind.FIELD) return !selection.arguments?.some(({ value }) => value.kind === Kind.VARIABLE);
    const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
    return isFixed(fragment?.selectionSet, fragments);
  });
}

function flatten(fields: Map<string, readonly FieldNode[]>): FieldNode[] {
  const all: FieldNode[] = [];
  for (const nodes of fields.values()) all.push(...nodes);
  return all;
}
