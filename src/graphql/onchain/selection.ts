import { collectSubFields } from '@graphql-tools/utils';
import { assertObjectType, type FieldNode, type GraphQLResolveInfo, getNamedType } from 'graphql';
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

function flatten(fields: Map<string, readonly FieldNode[]>): FieldNode[] {
  const all: FieldNode[] = [];
  for (const nodes of fields.values()) all.push(...nodes);
  return all;
}
