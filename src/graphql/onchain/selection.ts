import {
  type FieldNode,
  GraphQLIncludeDirective,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  getDirectiveValues,
  Kind,
  type SelectionNode,
} from 'graphql';

/** The fields selected directly on the result of the field being resolved, when that is of one of these types. */
export function selectedFields(info: GraphQLResolveInfo, typeNames?: readonly string[]): FieldNode[] {
  const fields: FieldNode[] = [];
  const spread = new Set<string>();

  function isIncluded(node: SelectionNode): boolean {
    if (!node.directives?.length) return true;
    const skip = getDirectiveValues(GraphQLSkipDirective, node, info.variableValues);
    return skip?.if !== true && getDirectiveValues(GraphQLIncludeDirective, node, info.variableValues)?.if !== false;
  }

  function collect(selections: readonly SelectionNode[]): void {
    for (const node of selections.filter(isIncluded)) {
      if (node.kind === Kind.FIELD) {
        fields.push(node);
        continue;
      }
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        if (spread.has(node.name.value)) continue;
        spread.add(node.name.value);
      }
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? info.fragments[node.name.value] : node;
      const condition = fragment?.typeCondition?.name.value;
      if (fragment && (!condition || !typeNames || typeNames.includes(condition)))
        collect(fragment.selectionSet.selections);
    }
  }

  for (const node of info.fieldNodes) collect(node.selectionSet?.selections ?? []);
  return fields;
}
