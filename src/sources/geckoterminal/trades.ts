import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { type HttpClient, route } from '../../upstream/http.ts';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import type { SwapCapabilities } from '../shared/capabilities/swaps.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { createRespeller } from '../shared/coingecko/spelling.ts';
import { amount, hasNetwork, networkOf, refOn, timeMs } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { isUnknown, SOURCE, unknownIsAnswer } from './errors.ts';
import type { Access } from './plans.ts';
import { LIST_DOCUMENT } from './pool-rows.ts';

const ONLY_RECENT: Warning = {
  code: 'TRUNCATED',
  message: 'GeckoTerminal hands out only the latest 300 swaps of the past 24 hours.',
  source: SOURCE,
};

const address = z.string().catch('');

const TRADE = z.object({
  /** `{network}_{block}_{transaction}_{index}_{seconds}`. The seconds may differ between calls, so only the index counts. */
  id: z
    .string()
    .transform((id): unknown => id.split('_').at(-2))
    .pipe(wire.count),
  attributes: z.object({
    block_number: wire.integerBetween(0, Number.MAX_SAFE_INTEGER),
    block_timestamp: timeMs,
    tx_hash: z.string().regex(/^[\w+/=-]{32,128}$/),
    tx_from_address: address,
    from_token_address: address,
    to_token_address: address,
    from_token_amount: amount,
    to_token_amount: amount,
    volume_in_usd: amount,
  }),
});

type Trade = z.infer<typeof TRADE>;

/** On Solana two swaps can share slot and index. The vendor gives those in any order, and we in one. */
function newestFirst(a: Trade, b: Trade): number {
  const byHash =
    Number(a.attributes.tx_hash < b.attributes.tx_hash) - Number(a.attributes.tx_hash > b.attributes.tx_hash);
  return b.attributes.block_number - a.attributes.block_number || b.id - a.id || byHash;
}

function toSwap({ chain, address: poolAddress }: OnchainRef, { id, attributes: trade }: Trade): SwapFacts {
  return {
    pool: { chain, address: poolAddress },
    transactionHash: chain.evmChainId === null ? trade.tx_hash : trade.tx_hash.toLowerCase(),
    ordinal: id,
    blockNumber: BigInt(trade.block_number),
    timeMs: trade.block_timestamp,
    initiator: refOn(chain, trade.tx_from_address, 'account')?.address,
    tokenIn: refOn(chain, trade.from_token_address, 'token'),
    tokenOut: refOn(chain, trade.to_token_address, 'token'),
    amountIn: trade.from_token_amount,
    amountOut: trade.to_token_amount,
    valueUsd: trade.volume_in_usd,
  };
}

export function poolSwaps(http: HttpClient, access: Access): SwapCapabilities['poolSwaps'] {
  const refreshMs = access.cachedMs / 2;
  const respell = createRespeller();
  const fetch = withWarnings(
    http.endpoint<{ pool: OnchainRef; spelling: string }, Reading<VendorPage<SwapFacts>>>({
      request: ({ pool, spelling }) => ({ path: route`/networks/${networkOf(pool.chain)}/pools/${spelling}/trades` }),
      classify: unknownIsAnswer,
      decode(reply, { pool }) {
        if (isUnknown(reply)) return { value: { rows: [], next: null } };
        const { rows, warnings } = wire.decodeRows(SOURCE, TRADE, wire.decode(SOURCE, LIST_DOCUMENT, reply.body).data);
        rows.sort(newestFirst);
        return {
          value: { rows: rows.map((row) => toSwap(pool, row)), next: null },
          warnings: [...warnings, ONLY_RECENT],
        };
      },
      // Shorter than the polling period, so that a poll never gets the previous poll's answer.
      lifetimeMs: refreshMs / 2,
    }),
  );
  return {
    refreshMs,
    complete: false,
    refuses: (pool) => (hasNetwork(pool) ? null : `it does not cover ${pool.chain.name}`),
    page: (pool, _cursor, _size, call) =>
      respell(
        pool,
        (spelling) => fetch({ pool, spelling }, call),
        ({ value }) => value.rows.length === 0,
      ),
  };
}
