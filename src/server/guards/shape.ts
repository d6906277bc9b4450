import { type DocumentNode, type FragmentDefinitionNode, Kind, type SelectionSetNode, visit } from 'graphql';
import { GatewayError, quoted } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { type Limits, overLimit } from './limits.ts';

export const fragmentsOf = memoizeWeakly((document: DocumentNode) => {
  const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments[node.name.value] = node;
  return fragments;
});

/** Validation compares every two selections that share a response key, so its time grows with their square. */
const MAX_REPEATS = 100;
const MAX_VARIABLE_DEPTH = 32;

/**
 * Walks the document with its fragments expanded, and stops at the first limit. Whatever passes is small enough for
 * validation and costing to walk in the same way.
 */
export function checkShape(document: DocumentNode, limits: Limits): void {
  const fragments = fragmentsOf(document);
  let selections = 0;
  let aliases = 0;
  const repeats = new Map<string, number>();

  function walk(selectionSet: SelectionSetNode | undefined, path: string, depth: number): void {
    for (const selection of selectionSet?.selections ?? []) {
      if (++selections > limits.tokens) {
        throw overLimit('tokens', `The document expands to over ${limits.tokens} selections`, 'Ask for less at once.');
      }
      if (selection.kind === Kind.INLINE_FRAGMENT) {
        walk(selection.selectionSet, path, depth);
      } else if (selection.kind === Kind.FRAGMENT_SPREAD) {
        countRepeat(path, 'a fragment');
        walk(fragments[selection.name.value]?.selectionSet, path, depth);
      } else {
        if (depth > limits.depth) throw tooDeep(limits);
        if (selection.alias && ++aliases > limits.aliases) {
          throw overLimit('aliases', `The operation has over ${limits.aliases} aliases`, 'Split it into several.');
        }
        walk(selection.selectionSet, countRepeat(path, quoted((selection.alias ?? selection.name).value)), depth + 1);
      }
    }
  }

  function countRepeat(parentPath: string, name: string): string {
    const path = parentPath + name;
    const count = (repeats.get(path) ?? 0) + 1;
    if (count > MAX_REPEATS) {
      throw new GatewayError(
        'LIMIT_EXCEEDED',
        `One selection set holds ${name} over ${MAX_REPEATS} times. Drop the repeats.`,
      );
    }
    repeats.set(path, count);
    return path;
  }

  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    aliases = 0;
    repeats.clear();
    walk(definition.selectionSet, '', 1);
  }
  visit(document, { ListValue: ({ values }) => checkListLength(values.length, limits) });
}

export function checkVariableShape(value: unknown, limits: Limits, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_VARIABLE_DEPTH) {
    throw new GatewayError('LIMIT_EXCEEDED', `A variable nests over ${MAX_VARIABLE_DEPTH} levels deep. Flatten it.`);
  }
  if (Array.isArray(value)) checkListLength(value.length, limits);
  for (const inner of Object.values(value)) checkVariableShape(inner, limits, depth + 1);
}

function checkListLength(length: number, { listItems }: Limits): void {
  if (length <= listItems) return;
  throw overLimit('listItems', `A list argument has ${length} items, over ${listItems}`, 'Send it in parts.');
}

export function tooDeep({ depth }: Limits): GatewayError {
  return overLimit('depth', `The operation nests over ${depth} levels deep`, 'Fetch the inner part on its own.');
}
