import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { GatewayError } from '../../domain/errors.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { Counters } from '../../store/store.ts';
import type { Identify } from '../auth/callers.ts';
import { type GatewayPlugin, known, type Operation, type OperationContext } from '../execution/operation.ts';
import { takeBudget, takeRate } from './allowances.ts';
import type { Limits } from './limits.ts';
import { checkSize, type Variables } from './size-limits.ts';

const SCOPE_NEEDED = { query: 'read', subscription: 'subscribe', mutation: 'admin' } as const;

/** The last guards of a valid operation: its size, the caller's scope, and the budget. A refusal is thrown. */
export type Admit = (operation: Operation, args: ExecutionArgs) => Eventually<Variables>;

export function createAdmit(limits: Limits, counters: Counters): Admit {
  return (operation, args) => {
    const variables = checkSize(operation, args, limits);
    if (variables.errors) return variables;
    const caller = known(operation, 'caller');
    const { operation: type, name } = known(operation, 'definition');
    const scope = SCOPE_NEEDED[type];
    if (!caller.scopes.includes(scope)) {
      const remedy = `\`wickgate keys create --scopes ${scope}\``;
      throw new GatewayError('FORBIDDEN', `A ${type} needs a key with the ${scope} scope: ${remedy}.`);
    }
    // The budget comes last, so that only an operation that will run is charged.
    const { cost } = known(operation, 'size');
    return andThen(takeBudget(counters, caller, cost), () => {
      operation.admitted = { type, name: name?.value.slice(0, 100), cost };
      return variables;
    });
  };
}

/**
 * Checks the key, which a socket has not done for this operation, and the rate. It comes before parsing, so that a flood
 * of invalid documents is counted, and stopped before it is parsed.
 */
export function useCallers(identify: Identify, counters: Counters): GatewayPlugin {
  return {
    onParams({ context: { wickgate: operation } }) {
      operation.caller ??= identify(operation.visitor);
      return takeRate(counters, operation.caller);
    },
  };
}

interface Start {
  readonly args: ExecutionArgs;
  readonly context: Readonly<OperationContext>;
  setResultAndStopExecution(result: ExecutionResult): void;
}

export function useAdmission(admit: Admit): GatewayPlugin {
  const onStart = ({ args, context, setResultAndStopExecution }: Start): Eventually<void> =>
    andThen(admit(context.wickgate, args), ({ errors }) => {
      if (errors) setResultAndStopExecution({ errors });
    });
  return { onExecute: onStart, onSubscribe: onStart };
}
