import { required } from '../client/client.ts';
import { FeedHistoryDocument, MarketDetailsDocument, type MarketDetailsQuery } from '../client/generated/operations.ts';
import { type Client, createCandleFeed, type Interval, priceDecimals, type WickgateError } from '../client/index.ts';
import { keepTrying } from '../client/retry.ts';
import { byId, element, fill } from './dom.ts';
import { formatPrice } from './format.ts';
import { chooseInterval, showIntervals } from './intervals.ts';
import { showCountdown, showLegend } from './legend.ts';
import { showNames } from './market-heading.ts';
import type { PriceChart } from './price-chart.ts';
import { showConnection, showFreshness, showNotice, showWarnings } from './status.ts';
import { go } from './url-state.ts';

export type Market = NonNullable<MarketDetailsQuery['market']>;

export interface MarketView {
  readonly client: Client;
  readonly chart: PriceChart;
  /** Aborts when the page moves on. */
  readonly signal: AbortSignal;
  onResolved(market: Market, interval: Interval): void;
  onError(error: WickgateError): void;
  retry(): void;
}

const STALE_CANDLES = { message: 'The source of these candles cannot be reached, so the chart may be behind.' };

export function showFailure(view: Pick<MarketView, 'onError' | 'retry'>, error: WickgateError): void {
  showConnection(error.retryable ? 'reconnecting' : 'failed');
  showNotice('The chart cannot be loaded', error.message, error.retryable ? undefined : view.retry);
  view.onError(error);
}

export function showMarket(view: MarketView, symbol: string, typedInterval: string | undefined): void {
  const { client, signal } = view;
  showConnection('loading');
  showNotice('Loading…');
  showWarnings([]);
  showFreshness([], undefined);
  showCountdown(undefined);
  for (const id of ['price', 'legend', 'interval-problem']) fill(byId(id));
  if (byId('symbol').title !== symbol) showNames({ symbol });

  async function load(): Promise<void> {
    const { data, errors } = await client.query(MarketDetailsDocument, { symbol }, signal);
    const market = required(data.market, errors);
    const { interval, problem } = chooseInterval(typedInterval, market.intervals);
    fill(byId('interval-problem'), problem);
    showIntervals(market.intervals, interval, (picked) => go({ interval: picked }));
    linkToGraphiql(market.symbol, interval);
    view.onResolved(market, interval);
    follow(view, market, interval);
  }

  void keepTrying(load, { signal, onError: (error) => showFailure(view, error) });
}

function linkToGraphiql(market: string, interval: Interval): void {
  const variables = JSON.stringify({ market, interval, last: 500 }, null, 2);
  const query = new URLSearchParams({ query: String(FeedHistoryDocument).trim(), variables });
  byId('graphiql', HTMLAnchorElement).search = String(query);
}

function follow(view: MarketView, market: Market, interval: Interval): void {
  const { client, chart, signal } = view;
  const feed = createCandleFeed(client, { market: market.symbol, interval });
  let isDrawn = false;
  let pointed: number | undefined;
  let changedAtMs: number | undefined;

  function showPrices(): void {
    const { candles } = feed;
    const latest = candles.at(-1);
    const index = pointed !== undefined && candles[pointed] ? pointed : candles.length - 1;
    showLegend(candles, index, chart.averageLength, market);
    if (!latest) return;
    const price = element('span', {}, formatPrice(latest.close, market.priceStep));
    fill(byId('price'), price, element('small', {}, market.quote));
  }

  function showTimes(): void {
    showFreshness(feed.provenance, changedAtMs);
    showCountdown(feed.candles.at(-1));
  }

  /** The chart waits for the first candle, whose price decides the precision. */
  function onCandles(): void {
    const latest = feed.candles.at(-1);
    if (latest && !isDrawn) {
      isDrawn = true;
      const decimals = priceDecimals(market.priceStep, latest.close);
      // The binding adds a listener of its own, which must not get the event that is being delivered.
      queueMicrotask(() => signal.aborted || chart.show(feed, interval, decimals, signal));
      showNotice();
    }
    showPrices();
    showTimes();
  }

  function onStatus(): void {
    const { state, stale, error, warnings, candles } = feed;
    const isSourceDown = stale && (state === 'live' || state === 'connecting');
    showConnection(isSourceDown ? 'stale' : state);
    byId('price').classList.toggle('stale', stale);
    showTimes();
    showWarnings([
      ...(candles.length > 0 && error ? [error] : []),
      ...(isSourceDown ? [STALE_CANDLES] : []),
      ...warnings,
    ]);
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
  const clock = setInterval(showTimes, 1000);
  signal.addEventListener('abort', () => {
    clearInterval(clock);
    feed.close();
  });
}
