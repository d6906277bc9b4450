import { required } from '../client/client.ts';
import { FeedHistoryDocument, MarketDetailsDocument, type MarketDetailsQuery } from '../client/generated/operations.ts';
import { type Client, createCandleFeed, type Interval, priceDecimals, type WickgateError } from '../client/index.ts';
import { keepTrying } from '../client/retry.ts';
import { byId } from './dom.ts';
import { shorten } from './format.ts';
import { showIntervals } from './intervals.ts';
import { showLastPrice, showLegend } from './legend.ts';
import type { PriceChart } from './price-chart.ts';
import { showConnection, showFreshness, showNotice, showWarnings } from './status.ts';

type Market = NonNullable<MarketDetailsQuery['market']>;

export interface MarketView {
  readonly client: Client;
  readonly chart: PriceChart;
  /** Aborts when the page moves on. */
  readonly signal: AbortSignal;
  onResolved(market: Market, interval: Interval): void;
  onInterval(interval: Interval): void;
  onError(error: WickgateError): void;
  retry(): void;
}

export function showFailure(view: Pick<MarketView, 'onError' | 'retry'>, error: WickgateError): void {
  showConnection(error.retryable ? 'reconnecting' : 'failed');
  showNotice('The chart cannot be loaded', error.message, error.retryable ? undefined : view.retry);
  view.onError(error);
}

export function showMarket(view: MarketView, symbol: string, wanted: Interval = 'MINUTE_1'): void {
  const { client, signal } = view;
  showConnection('loading');
  showNotice('Loading…');
  showWarnings([]);
  showFreshness([], undefined);
  showLastPrice(undefined, 0);
  if (byId('symbol').title !== symbol) showNames(symbol, shorten(symbol));

  async function load(): Promise<void> {
    const { data, errors } = await client.query(MarketDetailsDocument, { symbol }, signal);
    const market = required(data.market, errors);
    const interval = market.intervals.includes(wanted) ? wanted : (market.intervals[0] ?? wanted);
    const { base, quote, description } = market;
    showNames(market.symbol, base && quote ? `${base} / ${quote}` : (description ?? shorten(market.symbol)));
    showIntervals(market.intervals, interval, view.onInterval);
    linkToGraphiql(market.symbol, interval);
    view.onResolved(market, interval);
    follow(view, market, interval);
  }

  void keepTrying(load, { signal, onError: (error) => showFailure(view, error) });
}

function showNames(symbol: string, title: string): void {
  byId('title').textContent = title;
  Object.assign(byId('symbol'), { textContent: shorten(symbol), title: symbol });
  document.title = `${title} · Wickgate`;
}

function linkToGraphiql(market: string, interval: Interval): void {
  const variables = JSON.stringify({ market, interval, last: 500 }, null, 2);
  const query = new URLSearchParams({ query: String(FeedHistoryDocument).trim(), variables });
  byId('graphiql', HTMLAnchorElement).search = String(query);
}

function follow(view: MarketView, market: Market, interval: Interval): void {
  const { client, chart, signal } = view;
  const feed = createCandleFeed(client, { market: market.symbol, interval });
  let decimals: number | undefined;
  let pointed: number | undefined;
  let changedAtMs: number | undefined;

  function showPrices(): void {
    const latest = feed.candles.at(-1);
    showLegend(feed.candles[pointed ?? -1] ?? latest, decimals ?? 0, market.quote);
    showLastPrice(latest, decimals ?? 0);
  }

  /** The chart waits for the first candle, whose price decides the precision. */
  function onCandles(): void {
    const latest = feed.candles.at(-1);
    if (latest && decimals === undefined) {
      decimals = priceDecimals(market.priceStep, latest.close);
      // The binding adds a listener of its own, which must not get the event that is being delivered.
      queueMicrotask(() => signal.aborted || chart.show(feed, interval, decimals ?? 0, signal));
      showNotice();
    }
    showPrices();
  }

  function onStatus(): void {
    const { state, error, warnings, candles } = feed;
    showConnection(state);
    showFreshness(feed.provenance, changedAtMs);
    showWarnings(candles.length > 0 && error ? [error, ...warnings] : warnings);
    if (error && candles.length === 0) showFailure(view, error);
    else if (error) view.onError(error);
    else if (candles.length === 0)
      showNotice('No candles yet', 'The source has no trades for this market at this interval.');
  }

  feed.listen({
    onStatus,
    onReset: onCandles,
    onLatest() {
      changedAtMs = Date.now();
      onCandles();
    },
  });
  chart.onPoint((index) => {
    pointed = index;
    showPrices();
  }, signal);
  const clock = setInterval(() => showFreshness(feed.provenance, changedAtMs), 1000);
  signal.addEventListener('abort', () => {
    clearInterval(clock);
    feed.close();
  });
}
