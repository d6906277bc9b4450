import { type Client, createSwapStore, type Swap } from '../client/index.ts';
import { byId, element, externalLink, fill, note, warnings } from './dom.ts';
import { formatAmount, formatPrice, formatUsd, shorten, symbolOf, UNKNOWN } from './format.ts';
import { formatMoment } from './format-time.ts';
import type { MarketFactsQuery } from './generated/operations.ts';
import { transactionUrl } from './links.ts';
import { pairOf } from './pair.ts';
import { STALE } from './status.ts';

type Pool = NonNullable<NonNullable<MarketFactsQuery['market']>['pool']>;

const SHOWN = 30;

/** Returns the function that tells the list its pool's tokens and chain, which sides and links need. */
export function showSwaps(
  client: Client,
  symbol: string,
  { chain, address }: { chain: string; address: string },
  signal: AbortSignal,
): (pool: Pool) => void {
  const store = createSwapStore(client, { chain, pool: address, limit: SHOWN });
  let pool: Pool | undefined;
  /** Rows are kept, so that a new swap does not take a link from under the pointer. */
  let rows = new WeakMap<Swap, HTMLElement>();

  function draw(): void {
    const { swaps, loading, stale, error, warnings: lacks } = store.snapshot;
    const pair = pool && pairOf(symbol, pool);
    const names = [
      'Time',
      'Side',
      pair ? `Price, ${symbolOf(pair.quote)}` : 'Price',
      'Paid',
      'Received',
      'Value',
      'Tx',
    ];
    const head = element('tr', {}, ...names.map((name) => element('th', { scope: 'col' }, name)));
    for (const swap of swaps) if (!rows.has(swap)) rows.set(swap, swapRow(swap, symbol, pool));
    const body = element('tbody', {}, ...swaps.map((swap) => rows.get(swap)));
    fill(
      byId('swaps'),
      warnings([...(error ? [error] : []), ...(stale ? [STALE] : []), ...lacks]),
      swaps.length > 0 && element('table', {}, element('thead', {}, head), body),
      swaps.length === 0 && !error && note(loading ? 'Loading…' : 'No recent swaps.'),
    );
  }

  store.listen(draw);
  draw();
  byId('swaps').hidden = false;
  signal.addEventListener('abort', () => {
    store.close();
    byId('swaps').hidden = true;
  });
  return (known) => {
    pool = known;
    rows = new WeakMap();
    draw();
  };
}

/** A buy is a buy of the token that the chart prices, whichever of the two the source calls the base. */
function swapRow(swap: Swap, symbol: string, pool: Pool | undefined): HTMLElement {
  const { timestamp, amountIn, amountOut, tokenIn, tokenOut, transactionHash } = swap;
  const { base, quote } = pool ? pairOf(symbol, pool) : {};
  const isBuy = Boolean(base && base.address === tokenOut?.address);
  const isSell = Boolean(base && base.address === tokenIn?.address);
  const [ofBase, ofOther, other] = isBuy ? [amountOut, amountIn, tokenIn] : [amountIn, amountOut, tokenOut];
  // A pool of three tokens also trades the base for one that is not the quote.
  const hasPrice = (isBuy || isSell) && quote && quote.address === other?.address && ofBase && ofOther;

  const cell = (text: string, title?: string | null): HTMLElement => element('td', { title: title ?? '' }, text);
  const amount = (value: string | null, token: Swap['tokenIn']): HTMLElement =>
    cell(`${formatAmount(value)} ${symbolOf(token)}`, `${value ?? UNKNOWN} ${symbolOf(token)}`);
  const link = externalLink(pool && transactionUrl(pool.chain, transactionHash), shorten(transactionHash));
  link.title = transactionHash;
  return element(
    'tr',
    { className: isBuy ? 'up' : isSell ? 'down' : '' },
    cell(formatMoment(timestamp), timestamp),
    cell(isBuy ? 'Buy' : isSell ? 'Sell' : UNKNOWN),
    cell(formatPrice(hasPrice ? Number(ofOther) / Number(ofBase) : null)),
    amount(amountIn, tokenIn),
    amount(amountOut, tokenOut),
    cell(formatUsd(swap.valueUsd), swap.valueUsd),
    element('td', {}, link),
  );
}
