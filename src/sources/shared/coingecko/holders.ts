import { z } from 'zod';
import type { OnchainRef } from '../../../domain/address.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Warning } from '../../../domain/provenance.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { Holder, TopHolders } from '../capabilities/token-research.ts';
import * as wire from '../wire.ts';
import { amount, count, label, link, price, refOn, share, signedAmount, timeMs } from './values.ts';

/** One call for all of them, so that every page size shares one cached answer. */
export const ALL_HOLDERS = { holders: 'max', include_pnl_details: true };

const COVERED_CHAINS = ['ethereum', 'polygon', 'bsc', 'arbitrum', 'optimism', 'base', 'solana', 'sui'];

export function hasHolders({ chain }: OnchainRef): boolean {
  return COVERED_CHAINS.includes(chain.slug);
}

const DOCUMENT = z.object({
  data: z.object({ attributes: z.object({ last_updated_at: timeMs, holders: z.array(z.unknown()) }) }),
});

const HOLDER = z.object({
  rank: wire.count,
  address: z.string(),
  label,
  amount,
  percentage: share,
  value: amount,
  average_buy_price_usd: price,
  total_buy_count: count,
  total_sell_count: count,
  realized_pnl_usd: signedAmount,
  unrealized_pnl_usd: signedAmount,
  realized_pnl_percentage: signedAmount,
  unrealized_pnl_percentage: signedAmount,
  explorer_url: link,
});

function holderOn(chain: Chain): z.ZodType<Holder> {
  return HOLDER.transform((row, context) => {
    const account = refOn(chain, row.address, 'account');
    if (!account) {
      context.addIssue({ code: 'custom', path: ['address'], message: 'expected an address' });
      return z.NEVER;
    }
    return {
      rank: row.rank,
      account,
      label: row.label,
      amount: row.amount,
      share: row.percentage,
      valueUsd: row.value,
      averageBuyPriceUsd: row.average_buy_price_usd,
      buys: row.total_buy_count,
      sells: row.total_sell_count,
      realizedPnlUsd: row.realized_pnl_usd,
      unrealizedPnlUsd: row.unrealized_pnl_usd,
      realizedPnlReported: row.realized_pnl_percentage,
      unrealizedPnlReported: row.unrealized_pnl_percentage,
      explorerUrl: row.explorer_url,
    };
  });
}

export function readHolders(
  source: SourceName,
  chain: Chain,
  body: unknown,
): { value: TopHolders; warnings: Warning[] } {
  const { attributes } = wire.decode(source, DOCUMENT, body).data;
  const { rows, warnings } = wire.decodeRows(source, holderOn(chain), attributes.holders);
  const holders = rows.sort((a, b) => a.rank - b.rank);
  return { value: { holders, updatedAtMs: attributes.last_updated_at }, warnings };
}
