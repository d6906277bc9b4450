import { required } from '../client/client.ts';
import type { Client } from '../client/index.ts';
import { keepTrying } from '../client/retry.ts';
import { byId, element, fill, note, warningList } from './dom.ts';
import { formatPercent, formatRate, symbolOf } from './format.ts';
import { PositionRangesDocument, type PositionRangesQuery } from './generated/operations.ts';
import { linkTo } from './url-state.ts';

type Position = NonNullable<NonNullable<PositionRangesQuery['account']>['positions']>['nodes'][number];

export function showPositions(client: Client, address: string, signal: AbortSignal): void {
  const list = element('ol', {});
  const tail = element('div', {});
  fill(byId('positions'), list, tail);

  function load(after: string | null): void {
    fill(tail, note('Loading…'));
    const attempt = async (): Promise<void> => {
      const { data, errors } = await client.query(
        PositionRangesDocument,
        { chain: 'ethereum', address, after },
        signal,
      );
      const { nodes, pageInfo, warnings } = required(data.account?.positions, errors);
      list.append(...nodes.map(positionRow));
      fill(
        tail,
        list.childElementCount === 0 && note('This account holds no positions.'),
        element('ul', { className: 'warnings' }, ...warningList([...errors, ...warnings])),
        pageInfo.hasNextPage &&
          element('button', { type: 'button', onclick: () => load(pageInfo.endCursor) }, 'Show more'),
      );
    };
    void keepTrying(attempt, { signal, onError: ({ message }) => fill(tail, note(message, 'down')) });
  }
  load(null);
}

function positionRow(position: Position): HTMLElement {
  const { pool, tokenId, inRange, fullRange, priceLower, priceUpper } = position;
  const [status, tone] =
    inRange === null ? ['Price unknown', 'muted'] : inRange ? ['In range', 'up'] : ['Out of range', 'warn'];
  const [symbol0, symbol1] = [symbolOf(pool?.token0), symbolOf(pool?.token1)];
  const href = linkTo(pool ? { market: `pool:${pool.chain.slug}:${pool.address}` } : {});
  const detail = [pool?.feeRate && formatPercent(pool.feeRate), tokenId && `#${tokenId}`].filter(Boolean).join(' · ');

  return element(
    'li',
    { className: 'position' },
    element(
      'div',
      {},
      element('a', { href }, `${symbol0} / ${symbol1} `, element('small', { className: 'muted' }, detail)),
      element('span', { className: `badge ${tone}` }, status),
    ),
    rangeBar(position, tone),
    element(
      'div',
      { className: 'bounds', title: `${symbol1} per ${symbol0}` },
      element('span', {}, fullRange ? 'Full range' : `${formatRate(priceLower)} to ${formatRate(priceUpper)}`),
      element('span', {}, `now ${formatRate(pool?.price)}`),
    ),
  );
}

/** On a logarithmic scale, like ticks, just wide enough to hold the range and the current price. */
function rangeBar({ priceLower, priceUpper, fullRange, pool }: Position, tone: string): HTMLElement | null {
  if (priceLower === null || priceUpper === null) return null;
  const [low, high] = [Math.log(Number(priceLower)), Math.log(Number(priceUpper))];
  const now = pool?.price ? Math.log(Number(pool.price)) : undefined;
  const [from, to] = [Math.min(low, now ?? low), Math.max(high, now ?? high)];
  const margin = fullRange ? 0 : 10;
  const percent = (value: number): number => margin + ((value - from) / (to - from)) * (100 - 2 * margin);

  const band = element('span', { className: `band ${tone}` });
  Object.assign(band.style, { left: `${percent(low)}%`, right: `${100 - percent(high)}%` });
  const marker = element('span', { className: 'now' });
  marker.style.left = `${percent(now ?? low)}%`;
  return element('div', { className: 'range', ariaHidden: 'true' }, band, now !== undefined && marker);
}
