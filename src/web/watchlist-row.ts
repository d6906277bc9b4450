import type { Ticker } from '../client/index.ts';
import { element, fill } from './dom.ts';
import { formatChange, formatPrice, toneOf } from './format.ts';
import type { LabelledMarketFragment } from './generated/operations.ts';
import { logo } from './logo.ts';
import { labelOf } from './market-label.ts';
import { marketLink } from './url-state.ts';

export interface WatchlistRow {
  readonly node: HTMLElement;
  describe(market: LabelledMarketFragment): void;
  quote(ticker: Ticker): void;
}

/** It changes in place, so that a new price costs neither a click nor the focus. */
export function watchlistRow(symbol: string, actions: { moveUp(): void; remove(): void }): WatchlistRow {
  const icon = element('span', {});
  const names = element('span', { className: 'names' });
  const figures = element('span', { className: 'names figures' });
  const problem = element('small', { className: 'warn' });
  const link = Object.assign(marketLink(symbol), { className: 'row', title: symbol });
  link.append(icon, names, figures);
  const up = element('button', { type: 'button', onclick: actions.moveUp }, '↑');
  const remove = element('button', { type: 'button', onclick: actions.remove }, '✕');
  let market: Parameters<typeof labelOf>[0] = { symbol };
  let ticker: Ticker | undefined;

  function showNames(): void {
    const { title, venue, asset, logoUrl } = labelOf(market);
    fill(icon, logo(asset, logoUrl));
    fill(names, element('strong', {}, title), element('small', {}, venue));
    up.ariaLabel = `Move ${title} up`;
    remove.ariaLabel = `Remove ${title}`;
  }

  function showFigures(): void {
    const { lastPrice, priceChange24h, stale = false, error } = ticker ?? {};
    const currency = lastPrice && /^(?:pool|token):/.test(symbol) ? '$' : '';
    fill(
      figures,
      element('span', { className: stale ? 'stale' : '' }, currency + formatPrice(lastPrice, market.priceStep)),
      stale && !error
        ? element('small', { className: 'warn' }, 'Stale')
        : element('small', { className: toneOf(priceChange24h) }, formatChange(priceChange24h)),
    );
    fill(problem, error?.message);
  }

  showNames();
  showFigures();
  return {
    node: element('li', {}, link, up, remove, problem),
    describe(known) {
      market = known;
      showNames();
      showFigures();
    },
    quote(latest) {
      if (latest === ticker) return;
      ticker = latest;
      showFigures();
    },
  };
}
