import type { Client } from '../client/index.ts';
import { keepTrying, pause } from '../client/retry.ts';
import { byId, element, fill, note, warningList } from './dom.ts';
import { formatAmount, formatPercent, formatRate, shorten, symbolOf, UNKNOWN } from './format.ts';
import { PoolFactsDocument, type PoolFactsQuery } from './generated/operations.ts';
import { showSwaps } from './swap-list.ts';

const REFRESH_MS = 60_000;

/** Shows the panel for a `pool:` or `swaps:` market, and hides it for any other. */
export function showPool(client: Client, symbol: string, signal: AbortSignal): void {
  const [, chain, address] = /^(?:pool|swaps):([^:]+):([^:]+)/.exec(symbol) ?? [];
  if (chain === undefined || address === undefined) return;
  const [panel, facts] = [byId('pool'), byId('pool-facts')];
  panel.hidden = false;
  signal.addEventListener('abort', () => {
    panel.hidden = true;
  });
  fill(facts, note('Loading…'));

  const refresh = async (): Promise<void> => {
    while (!signal.aborted) {
      const { data, errors } = await client.query(PoolFactsDocument, { chain, address }, signal);
      const missing = errors.length === 0 && note('No source knows this pool.');
      fill(
        facts,
        data.pool ? factList(data.pool) : missing,
        element('ul', { className: 'warnings' }, ...warningList(errors)),
      );
      await pause(REFRESH_MS, signal);
    }
  };
  void keepTrying(refresh, { signal, onError: ({ message }) => fill(facts, note(message, 'warn')) });
  showSwaps(client, { chain, address }, signal);
}

function factList(pool: NonNullable<PoolFactsQuery['pool']>): HTMLElement {
  const { token0, token1, protocol } = pool;
  const facts: [name: string, value: string][] = [
    ['Protocol', `${protocol?.name ?? protocol?.slug ?? UNKNOWN} on ${pool.chain.name}`],
    ['Token 0', `${token0?.name ?? UNKNOWN} (${symbolOf(token0)})`],
    ['Token 1', `${token1?.name ?? UNKNOWN} (${symbolOf(token1)})`],
    ['Price', `${formatRate(pool.price)} ${symbolOf(token1)} per ${symbolOf(token0)}`],
    ['Fee', `${formatPercent(pool.feeRate)}${pool.dynamicFee ? ' (dynamic)' : ''}`],
    ['Liquidity', formatAmount(pool.tvlUsd, '$')],
    ['Volume, 24 h', formatAmount(pool.stats?.volumeUsd, '$')],
    ['Fee APR, 24 h', formatPercent(pool.stats?.feeApr)],
    ['Created', pool.createdAt?.slice(0, 10) ?? UNKNOWN],
    ['Address', pool.address],
  ];
  const rows = facts.flatMap(([name, value]) => [
    element('dt', {}, name),
    element('dd', { title: value }, shorten(value)),
  ]);
  return element('dl', { className: 'facts' }, ...rows);
}
