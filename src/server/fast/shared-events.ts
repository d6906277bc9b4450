import { type ASTNode, type DocumentNode, type ExecutionResult, print, visit } from 'graphql';
import { LRUCache } from 'lru-cache';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { sha256 } from '../auth/keys/api-key.ts';
import { known } from '../execution/operation.ts';
import type { EventRun, EventRunner, ShareEvents } from '../execution/subscription.ts';
import type { Work } from '../execution/work.ts';

const MAX_GROUPS = 2000;
const MAX_KEY_LENGTH = 1000;

/** A run as the other viewers get it. */
interface SharedRun {
  readonly callerId: string;
  readonly result: EventRun['result'];
  /** Whether it may have met a limit or a failure that another caller would not. Known once it has its result. */
  isPersonal: boolean;
  /** For a personal one: the runs that other callers made in its place. */
  others?: Map<string, SharedRun>;
}

/** The runs of one operation, for as long as some subscriber still has to be sent the event. */
type Group = WeakMap<object, SharedRun>;

/**
 * Runs an event once for all subscribers that would get the same text. Each of them has passed the guards on its own,
 * and keeps its own queue and pace. The one who runs it pays, and keeps to itself a run that went wrong.
 */
export function createEventSharing(): ShareEvents {
  const groups = new LRUCache<string, Group>({ max: MAX_GROUPS });
  const traitsOf = memoizeWeakly((document: DocumentNode) => ({
    digest: sha256(print(document)),
    shapingVariables: variablesBelowTheRoot(document),
  }));

  return (operation, { document, operationName, variableValues }, own) => {
    const { id, scopes } = known(operation, 'caller');
    const { digest, shapingVariables } = traitsOf(document);
    const values = shapingVariables.map((name) => [variableValues?.[name]].filter(isGiven));
    const key = JSON.stringify([digest, operationName, scopes, values]);
    if (key.length > MAX_KEY_LENGTH) return own;
    const group = groups.get(key) ?? new WeakMap();
    groups.set(key, group);
    return new Viewer(group, id, own);
  };
}

/** A class for the reason that `Subscription` is one. */
class Viewer implements EventRunner {
  readonly #group: Group;
  readonly #callerId: string;
  readonly #own: EventRunner;

  constructor(group: Group, callerId: string, own: EventRunner) {
    this.#group = group;
    this.#callerId = callerId;
    this.#own = own;
  }

  run(event: unknown): EventRun {
    if (typeof event !== 'object' || event === null) return this.#own.run(event);
    const first = this.#group.get(event);
    if (!first) {
      const [run, shared] = this.#runForAll(event);
      this.#group.set(event, shared);
      // An answer that had to wait for nested fields is shared only until it arrives, so they are never old.
      if (shared.result instanceof Promise) void shared.result.then(() => this.#group.delete(event));
      return run;
    }
    if (!(first.result instanceof Promise)) return first.isPersonal ? this.#runAgain(event, first) : first;
    const run: EventRun = {
      shared: true,
      result: first.result.then((result) => {
        if (!first.isPersonal) return result;
        const again = this.#runAgain(event, first);
        run.work = again.work;
        return again.result;
      }),
    };
    return run;
  }

  #runAgain(event: object, first: SharedRun): EventRun {
    first.others ??= new Map([[first.callerId, first]]);
    const callers = first.others.get(this.#callerId);
    if (callers) return callers;
    const [run, shared] = this.#runForAll(event);
    first.others.set(this.#callerId, shared);
    return run;
  }

  #runForAll(event: object): [EventRun, SharedRun] {
    const { result: outcome, work } = this.#own.run(event);
    const settle = (value: ExecutionResult): ExecutionResult => {
      shared.isPersonal = wentWrong(value, work);
      return value;
    };
    const result = outcome instanceof Promise ? outcome.then(settle) : outcome;
    const shared: SharedRun = {
      callerId: this.#callerId,
      result,
      isPersonal: !(outcome instanceof Promise) && wentWrong(outcome, work),
    };
    return [{ result, work, shared: true }, shared];
  }
}

/** A refused request does not always give an error: stale data or another source may stand in, and is never fresh. */
function wentWrong({ errors }: ExecutionResult, work: Work | undefined): boolean {
  return errors !== undefined || (work !== undefined && work.upstreamCalls > 0 && work.freshness?.untilMs === 0);
}

/** An absent variable takes its default, and a null one does not. */
function isGiven(value: unknown): boolean {
  return value !== undefined;
}

/**
 * A subscription's own arguments choose its events and have no say in their text, so clients that resume from
 * different times still share. Any other use of a variable counts.
 */
function variablesBelowTheRoot(document: DocumentNode): string[] {
  const rootArguments = new Set<ASTNode>(
    document.definitions
      .flatMap((definition) => ('operation' in definition ? definition.selectionSet.selections : []))
      .flatMap((selection) => ('arguments' in selection ? (selection.arguments ?? []) : [])),
  );
  const names = new Set<string>();
  visit(document, {
    VariableDefinition: () => false,
    Argument: (node) => (rootArguments.has(node) ? false : undefined),
    Variable: ({ name }) => void names.add(name.value),
  });
  return [...names];
}
