import SchemaBuilder from '@pothos/core';
import RelayPlugin from '@pothos/plugin-relay';
import type { Chain } from '../domain/chains.ts';
import type { Decimal } from '../domain/decimal.ts';
import { encodeOpaque } from '../domain/opaque.ts';
import type { Context } from './context.ts';

export interface SchemaTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    Decimal: { Input: Decimal; Output: Decimal };
    BigInt: { Input: bigint; Output: bigint };
    /** Unix milliseconds inside the gateway. */
    DateTime: { Input: number; Output: number };
    ChainRef: { Input: Chain; Output: Chain };
    JSON: { Input: unknown; Output: unknown };
  };
}

export const ID_DESCRIPTION = 'Opaque, and the same in every process and release.';

export function globalId(typeName: string, key: string | number | bigint): string {
  return encodeOpaque(`${typeName}:${key}`);
}

export const builder = new SchemaBuilder<SchemaTypes>({
  plugins: [RelayPlugin],
  defaultFieldNullability: false,
  relay: {
    encodeGlobalID: globalId,
    // node.ts defines these two, because the plugin's `nodes` fails as a whole when one id does.
    nodeQueryOptions: false,
    nodesQueryOptions: false,
    nodeTypeOptions: { description: 'An object that `node` can fetch again by its id, in any gateway process.' },
    idFieldOptions: { description: ID_DESCRIPTION },
    pageInfoTypeOptions: { description: 'Where a page lies in its list.' },
    hasNextPageFieldOptions: { description: 'Whether the list may go on after this page.' },
    hasPreviousPageFieldOptions: { description: 'Whether the list may go on before this page.' },
    startCursorFieldOptions: { description: 'Where the page starts. Null when there is nothing to page back from.' },
    endCursorFieldOptions: { description: 'Pass it as `after`. Null when there is nothing to page on from.' },
  },
});

builder.queryType({ description: 'Reads. None of them changes anything at a vendor.' });
