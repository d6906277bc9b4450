import { z } from 'zod';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import { INCLUDED, POOL_RESOURCE, toPool } from '../shared/coingecko/pool.ts';
import { chainOfNetwork, networkInId, refOn } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { SOURCE } from './errors.ts';

export const LIST_DOCUMENT = z.object({ data: z.array(z.unknown()), included: INCLUDED });

export interface PoolRows {
  readonly pools: readonly PoolFacts[];
  /** How many rows the vendor sent, which tells whether its page was full. */
  readonly sent: number;
  readonly warnings: readonly Warning[];
}

export function readPools(body: unknown): PoolRows {
  const { data, included } = wire.decode(SOURCE, LIST_DOCUMENT, body);
  const { rows, warnings } = wire.decodeRows(SOURCE, POOL_RESOURCE, data);
  const pools = rows.flatMap((row) => {
    const chain = chainOfNetwork(networkInId(row.id, row.attributes.address) ?? '');
    const ref = chain && refOn(chain, row.attributes.address, 'pool');
    return ref ? [toPool(ref, row, included)] : [];
  });
  if (pools.length < rows.length) {
    const message = `Left out ${rows.length - pools.length} of ${data.length} pools whose network or form of address this gateway does not know.`;
    warnings.push({ code: 'ROWS_DROPPED', message, source: SOURCE });
  }
  return { pools, sent: data.length, warnings };
}
