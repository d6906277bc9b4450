import { collectSubFields } from '@graphql-tools/utils';
import { type FieldNode, type GraphQLResolveInfo, getNamedType, isObjectType } from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';

/**
 * The fields selected directly on the result of the field being resolved. With a type's name, they are those of that
 * type that the answer waits for: `@defer` leaves the others for later.
 */
export function selectedFields(info: GraphQLResolveInfo, [typeName]: readonly string[] = []): FieldNode[] {
  const { schema, fragments, variableValues, fieldNodes } = info;
  const type = typeName === undefined ? getNamedType(info.returnType) : schema.getType(typeName);
  if (!isObjectType(type)) return [];
  // Only Yoga's executor defers anything, and only it puts `signal` here.
  const defers = typeName !== undefined && 'signal' in info;
  const fields = defers
    ? collectSubFields(schema, fragments, variableValues, type, [...fieldNodes]).fields
    : collectSubfields(schema, fragments, variableValues, type, fieldNodes);
  return [...fields.values()].flat();
}
