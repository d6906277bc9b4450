import { element, term } from './dom.ts';
import { formatAmount, formatPercent, formatPrice, formatUsd, symbolOf, UNKNOWN } from './format.ts';
import type { PortfolioQuery } from './generated/operations.ts';
import { logo } from './logo.ts';
import { joined } from './market-label.ts';
import { orient, pairOf } from './pair.ts';
import { type Depth, rangeChart } from './range-chart.ts';
import { marketLink } from './url-state.ts';

export type Position = NonNullable<NonNullable<PortfolioQuery['account']>['positions']>['nodes'][number];

const NO_TOKENS = { token0: null, token1: null, baseToken: null };

/** Prices are the same way up as on the chart that the card links to. */
export function positionCard(position: Position, depth: Depth): HTMLElement {
  const { pool, tokenId, inRange, fullRange } = position;
  const pair = pairOf(pool?.marketSymbol ?? '', pool ?? NO_TOKENS);
  const [base, quote] = [symbolOf(pair.base), symbolOf(pair.quote)];
  const inOrder = <T>(first: T, second: T): [T, T] => (pair.isInverted ? [second, first] : [first, second]);
  const [status, tone] =
    inRange === null ? ['Price unknown', 'muted'] : inRange ? ['In range', 'up'] : ['Out of range', 'warn'];

  function holding(name: string, usd: string | null, amount0: string | null, amount1: string | null): HTMLElement {
    const [ofBase, ofQuote] = inOrder(amount0, amount1);
    const entry = term(name, element('strong', {}, formatUsd(usd)));
    entry.append(
      element('dd', {}, `${formatAmount(ofBase)} ${base}`),
      element('dd', {}, `${formatAmount(ofQuote)} ${quote}`),
    );
    return entry;
  }

  const names = Object.assign(pool ? marketLink(pool.marketSymbol) : element('span', {}), { className: 'names' });
  names.append(
    element('strong', {}, `${base} / ${quote}`),
    element('small', {}, joined(pool?.feeRate && formatPercent(pool.feeRate), tokenId && `#${tokenId}`) || UNKNOWN),
  );
  const bounds = inOrder(position.priceLower, position.priceUpper).map((price) => formatPrice(orient(price, pair)));

  return element(
    'li',
    { className: 'position' },
    element(
      'div',
      { className: 'row' },
      logo(base, pair.base?.logoUrl),
      names,
      element('span', { className: `badge ${tone}` }, status),
    ),
    element(
      'dl',
      { className: 'holdings' },
      holding('Value', position.valueUsd, position.amount0, position.amount1),
      holding('Fees to collect', position.collectableUsd, position.collectable0, position.collectable1),
    ),
    element(
      'div',
      { className: tone },
      rangeChart({ ...position, tick: pool?.tick ?? null, isInverted: pair.isInverted }, depth),
    ),
    element(
      'div',
      { className: 'bounds' },
      element('span', {}, fullRange ? 'Full range' : bounds.join(' to ')),
      element('span', {}, `now ${formatPrice(orient(pool?.price, pair))} ${quote}`),
    ),
  );
}
