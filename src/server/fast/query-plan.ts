import {
  BREAK,
  type DocumentNode,
  type FieldNode,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNullableType,
  isLeafType,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  TypeNameMetaFieldDef,
  visit,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';
import { fragmentsOf } from '../guards/shape.ts';

/** What graphql-js works out anew for each object of each answer: the fields to resolve, and their types. */
export interface QueryPlan extends Pick<GraphQLResolveInfo, 'schema' | 'operation' | 'fragments'> {
  readonly fields: readonly FieldPlan[];
}

export interface FieldPlan {
  readonly key: string;
  readonly parent: GraphQLObjectType;
  readonly field: GraphQLField<unknown, unknown>;
  readonly nodes: readonly FieldNode[];
  readonly value: ValuePlan;
}

/** Exactly one of `leaf`, `item` and `fields` is set. */
export interface ValuePlan {
  readonly nullable: boolean;
  readonly leaf: GraphQLLeafType | undefined;
  readonly item: ValuePlan | undefined;
  readonly fields: readonly FieldPlan[] | undefined;
}

type Scope = Pick<GraphQLResolveInfo, 'schema' | 'fragments' | 'variableValues'>;

/**
 * Undefined for a query whose fields depend on its variables or its data, as with `@skip` or an interface, and for one
 * whose fragments expand to more than `maxFields`. The document must be valid.
 */
export function planQuery(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  maxFields: number,
): QueryPlan | undefined {
  const root = schema.getQueryType();
  if (!root || hasVariableDirective(document)) return undefined;
  const fragments = fragmentsOf(document);
  const groups = collectFields(schema, fragments, {}, root, operation.selectionSet);
  const fields = planFields({ schema, fragments, variableValues: {} }, { fields: maxFields }, root, groups);
  return fields && { schema, operation, fragments, fields };
}

/** For what is selected on the field being resolved, with the variables as they are. */
export function planSelection(info: GraphQLResolveInfo, type: GraphQLObjectType): readonly FieldPlan[] | undefined {
  return planValue(info, { fields: Number.POSITIVE_INFINITY }, type, info.fieldNodes)?.fields;
}

function planFields(
  scope: Scope,
  room: { fields: number },
  parent: GraphQLObjectType,
  groups: Map<string, readonly FieldNode[]>,
): FieldPlan[] | undefined {
  const fields: FieldPlan[] = [];
  for (const [key, nodes] of groups) {
    const name = nodes[0]?.name.value ?? '';
    const field = name === TypeNameMetaFieldDef.name ? TypeNameMetaFieldDef : parent.getFields()[name];
    // Results are ordinary objects, which are quicker than those without a prototype.
    const value = field && key !== '__proto__' && room.fields-- > 0 && planValue(scope, room, field.type, nodes);
    if (!field || !value) return undefined;
    fields.push({ key, parent, field, nodes, value });
  }
  return fields;
}

function planValue(
  scope: Scope,
  room: { fields: number },
  declared: GraphQLOutputType,
  nodes: readonly FieldNode[],
): ValuePlan | undefined {
  const { schema, fragments, variableValues } = scope;
  const type = getNullableType(declared);
  const leaf = isLeafType(type) ? type : undefined;
  const item = isListType(type) ? planValue(scope, room, type.ofType, nodes) : undefined;
  const groups =
    isObjectType(type) && !type.isTypeOf && collectSubfields(schema, fragments, variableValues, type, nodes);
  const fields = groups ? planFields(scope, room, type, groups) : undefined;
  return leaf || item || fields ? { nullable: type === declared, leaf, item, fields } : undefined;
}

function hasVariableDirective(document: DocumentNode): boolean {
  let found = false;
  visit(document, {
    Directive(directive) {
      found = directive.arguments?.some(({ value }) => value.kind === Kind.VARIABLE) ?? false;
      return found ? BREAK : undefined;
    },
  });
  return found;
}
