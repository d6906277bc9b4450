import { type Client, createTickerStore, type TickersSnapshot } from '../client/index.ts';
import { byId, fill, term, warningList } from './dom.ts';
import { formatAmount, formatChange, formatPrice, formatUsd, shorten, toneOf } from './format.ts';
import { logo } from './logo.ts';
import { joined, labelOf } from './market-label.ts';
import { flipped } from './pair.ts';
import { go } from './url-state.ts';

type Market = Parameters<typeof labelOf>[0];

export function showNames(market: Market): void {
  const { title, venue, asset, logoUrl } = labelOf(market);
  const subtitle = joined(venue, market.active === false && 'Not trading');
  fill(byId('market-logo'), logo(asset, logoUrl));
  Object.assign(byId('title'), { textContent: title, title });
  Object.assign(byId('symbol'), { textContent: subtitle || shorten(market.symbol), title: market.symbol });
  const other = flipped(market.symbol);
  Object.assign(byId('flip'), { hidden: other === undefined, onclick: () => go({ market: other }) });
  document.title = `${title} · Wickgate`;
}

/** The names and the 24-hour figures. */
export function showHeading(client: Client, market: Market, signal: AbortSignal): void {
  showNames(market);
  const store = createTickerStore(client, [market.symbol]);
  store.listen((snapshot) => showFigures(market, snapshot));
  showFigures(market, store.snapshot);
  signal.addEventListener('abort', () => {
    store.close();
    fill(byId('figures'));
    fill(byId('ticker-warnings'));
  });
}

function showFigures({ symbol, base, quote, priceStep }: Market, { tickers: [ticker], error }: TickersSnapshot): void {
  const isInUsd = /^(?:pool|token):/.test(symbol);
  const unit = (name: string | null | undefined): string => (name ? `24h vol, ${name}` : '24h volume');
  // The lookups of pools and tokens have no high, low or base volume, and a row of dashes helps nobody.
  const has = (value: string | null | undefined): boolean => !isInUsd || Boolean(value);
  const figures = byId('figures');
  figures.classList.toggle('stale', ticker?.stale === true);
  fill(
    figures,
    term('24h change', formatChange(ticker?.priceChange24h), toneOf(ticker?.priceChange24h)),
    has(ticker?.high24h) && term('24h high', formatPrice(ticker?.high24h, priceStep)),
    has(ticker?.low24h) && term('24h low', formatPrice(ticker?.low24h, priceStep)),
    has(ticker?.volume24h) && term(unit(base), formatAmount(ticker?.volume24h)),
    isInUsd
      ? term('24h volume', formatUsd(ticker?.quoteVolume24h))
      : term(unit(quote), formatAmount(ticker?.quoteVolume24h)),
  );
  const problem = (ticker?.error ?? error)?.message ?? (ticker?.stale && 'They may be out of date.');
  fill(byId('ticker-warnings'), ...warningList(problem ? [{ message: `24-hour figures: ${problem}` }] : []));
}
