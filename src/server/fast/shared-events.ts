import { type ASTNode, visit } from 'graphql';
import { LRUCache } from 'lru-cache';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Execution, Executor } from '../execution/executor.ts';
import type { Operation } from '../guards/admission.ts';
import type { CheckedDocument } from '../guards/documents.ts';

const MAX_GROUPS = 2000;
const MAX_KEY_LENGTH = 1000;

/** The answers to one operation, for as long as some subscriber still has to be sent the event. */
type Group = WeakMap<object, Execution>;

const nothingToCancel = (): void => {};

/**
 * Runs and serialises an event once for all subscribers that would get the same text. Each of them has passed
 * admission on its own, and keeps its own queue and pace.
 */
export function withSharedEvents(executor: Executor): Executor {
  const groups = new LRUCache<string, Group>({ max: MAX_GROUPS });
  const shapingVariables = memoizeWeakly(variablesBelowTheRoot);

  function groupOf({ document, definition, request }: Operation): Group | undefined {
    const values = shapingVariables(document).map((name) => [request.params.variables?.[name]].filter(isGiven));
    const key = JSON.stringify([document.digest, definition.name?.value, request.caller.scopes, values]);
    if (key.length > MAX_KEY_LENGTH) return undefined;
    const group = groups.get(key) ?? new WeakMap();
    groups.set(key, group);
    return group;
  }

  return {
    ...executor,
    eventRunner(operation) {
      const run = executor.eventRunner(operation);
      const group = groupOf(operation);
      if (!group) return run;
      return (event) => {
        if (typeof event !== 'object' || event === null) return run(event);
        let shared = group.get(event);
        if (!shared) {
          // One subscriber's leaving must not cancel the others' work. The deadline still bounds it.
          shared = { ...run(event), cancel: nothingToCancel };
          // An answer that had to wait for nested fields is shared only until it arrives, so they are never old.
          if (shared.outcome instanceof Promise) void shared.outcome.then(() => group.delete(event));
          group.set(event, shared);
        }
        return shared;
      };
    },
  };
}

/** An absent variable takes its default, and a null one does not. */
function isGiven(value: unknown): boolean {
  return value !== undefined;
}

/**
 * A subscription's own arguments choose its events and have no say in their text, so clients that resume from
 * different times still share. Any other use of a variable counts.
 */
function variablesBelowTheRoot({ ast }: CheckedDocument): string[] {
  const rootArguments = new Set<ASTNode>(
    ast.definitions
      .flatMap((definition) => ('operation' in definition ? definition.selectionSet.selections : []))
      .flatMap((selection) => ('arguments' in selection ? (selection.arguments ?? []) : [])),
  );
  const names = new Set<string>();
  visit(ast, {
    VariableDefinition: () => false,
    Argument: (node) => (rootArguments.has(node) ? false : undefined),
    Variable: ({ name }) => void names.add(name.value),
  });
  return [...names];
}
