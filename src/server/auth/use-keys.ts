import { GatewayError } from '../../domain/errors.ts';
import { type GatewayPlugin, known, type OperationContext } from '../execution/operation.ts';
import type { Identify } from './callers.ts';

const SCOPE_NEEDED = { query: 'read', subscription: 'subscribe', mutation: 'admin' } as const;

/** Over HTTP the key is checked once for the whole request. A socket's is checked anew for each operation. */
export function useKeys(identify: Identify): GatewayPlugin {
  function requireCaller({ wickgate: operation }: OperationContext): void {
    operation.caller ??= identify(operation.visitor);
  }
  return {
    onRequestParse: ({ serverContext }) => requireCaller(serverContext),
    onParams: ({ context }) => requireCaller(context),
  };
}

export function useScopes(): GatewayPlugin {
  function requireScope({ context: { wickgate: operation } }: { context: Readonly<OperationContext> }): void {
    const type = known(operation, 'definition').operation;
    const scope = SCOPE_NEEDED[type];
    if (known(operation, 'caller').scopes.includes(scope)) return;
    const remedy = `\`wickgate keys create --scopes ${scope}\``;
    throw new GatewayError('FORBIDDEN', `A ${type} needs a key with the ${scope} scope: ${remedy}.`);
  }
  return { onExecute: requireScope, onSubscribe: requireScope };
}
