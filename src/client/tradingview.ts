import type { Client } from './client.ts';
import { WickgateError } from './errors.ts';
import { GatewaySourcesDocument, MarketSuggestionsDocument, type Source } from './generated/operations.ts';
import { type Candle, type HistoryPage, MAX_PAGE_SIZE, readHistory, type Series } from './history.ts';
import { followLiveEdge } from './live-edge.ts';
import { childOf, keepTrying } from './retry.ts';
import { describeSymbol, exchangeOf, intervalOf, RESOLUTIONS } from './tradingview-symbols.ts';
import type { Bar, Datafeed, PeriodParams, SymbolName } from './tradingview-types.ts';

export interface DatafeedOptions {
  /** Errors that the library has no callback for: of a search, or of a live subscription. */
  onError?(error: WickgateError): void;
  /** A bar before the latest changed, which a tick cannot express. Call `widget.activeChart().resetData()` here. */
  onCorrection?(): void;
  /** A live series fell behind, because its source or the gateway is out of reach, or it is current again. */
  onStale?(stale: boolean, series: Series): void;
}

/** The library asks again for what is still missing, so one `getBars` need not go on for ever. */
const MAX_PAGES = 10;

/** A datafeed for TradingView's Charting Library. Every callback is called asynchronously, as the library demands. */
export function createDatafeed(client: Client, options: DatafeedOptions = {}): Datafeed {
  const { onError = () => {}, onCorrection, onStale } = options;
  const subscriptions = new Map<string, AbortController>();
  /** The newest page that the library was given of each series, which its live updates must join. */
  const newestPages = new Map<string, HistoryPage>();
  let sources: Source[] = [];

  const seriesOf = ({ ticker, name }: SymbolName, resolution: string): Series => ({
    market: ticker ?? name,
    interval: intervalOf(resolution),
  });
  const keyOf = ({ market, interval }: Series): string => `${interval} ${market}`;

  function fallBack<T>(value: T): (error: unknown) => T {
    return (error) => {
      if (error instanceof WickgateError) onError(error);
      return value;
    };
  }

  /** All of `[from, to)`, and earlier bars until there are `countBack`. */
  async function readBars(symbol: SymbolName, resolution: string, period: PeriodParams): Promise<[Bar[], boolean]> {
    const series = seriesOf(symbol, resolution);
    const { from, to, countBack = 0, firstDataRequest } = period;
    if (to <= 0) return [[], true];
    const query = {
      ...series,
      to: new Date(to * 1000).toISOString(),
      last: Math.min(Math.max(countBack, 300) + 1, MAX_PAGE_SIZE),
    };

    let page = await readHistory(client, query, client.closed);
    if (firstDataRequest) newestPages.set(keyOf(series), { ...page, nodes: page.nodes.slice(-10) });
    let bars = page.nodes.map(toBar);
    const enough = (): boolean =>
      bars.length >= countBack && (bars[0]?.time ?? Number.POSITIVE_INFINITY) <= from * 1000;
    for (
      let pages = 1;
      pages < MAX_PAGES && !enough() && page.pageInfo.hasPreviousPage && page.pageInfo.startCursor;
      pages++
    ) {
      page = await readHistory(client, { ...query, before: page.pageInfo.startCursor }, client.closed);
      bars = [...page.nodes.map(toBar), ...bars];
    }

    const wanted = bars.filter(({ time }, i) => time >= from * 1000 || i >= bars.length - countBack);
    // `noData` stops the library from asking for anything older, so it is true only at the start of history.
    return [wanted, bars.length === 0 && !page.pageInfo.hasPreviousPage];
  }

  function unsubscribeBars(listenerId: string): void {
    subscriptions.get(listenerId)?.abort();
    subscriptions.delete(listenerId);
  }

  return {
    async onReady(callback) {
      const all = await client.query(GatewaySourcesDocument, {}).then(({ data }) => data.sources, fallBack([]));
      sources = all.filter(({ health }) => health !== 'NOT_CONFIGURED').map(({ source }) => source);
      callback({
        supported_resolutions: [...RESOLUTIONS.keys()],
        exchanges: [
          { value: '', name: 'All sources', desc: '' },
          ...sources.map((value) => ({ value, name: value.toLowerCase(), desc: '' })),
        ],
        symbols_types: [{ value: 'crypto', name: 'Crypto' }],
      });
    },

    async searchSymbols(search, exchange, _symbolType, onResult) {
      const source = sources.find((name) => name === exchange);
      const markets = await client
        .query(MarketSuggestionsDocument, { search, source, first: 30 })
        .then(({ data }) => data.markets?.nodes ?? [], fallBack([]));
      onResult(
        markets.map(({ symbol, description }) => ({
          symbol,
          ticker: symbol,
          description: description ?? '',
          exchange: exchangeOf(symbol),
          type: 'crypto',
        })),
      );
    },

    resolveSymbol(name, onResolve, onFailure) {
      // The library shows its own "invalid symbol" screen for this reason.
      describeSymbol(client, name).then(onResolve, (error) =>
        onFailure(error.code === 'UNKNOWN_MARKET' ? 'unknown_symbol' : error.message),
      );
    },

    getBars(symbol, resolution, period, onResult, onFailure) {
      readBars(symbol, resolution, period).then(
        ([bars, noData]) => onResult(bars, { noData }),
        (error) => onFailure(error.message),
      );
    },

    subscribeBars(symbol, resolution, onTick, listenerId, onResetCacheNeeded) {
      unsubscribeBars(listenerId);
      const subscription = childOf(client.closed);
      const { signal } = subscription;
      subscriptions.set(listenerId, subscription);

      function onCandle(candle: Candle, isLatest: boolean): void {
        if (isLatest) {
          onTick(toBar(candle));
        } else {
          onResetCacheNeeded?.();
          onCorrection?.();
        }
      }

      async function start(): Promise<void> {
        const series = seriesOf(symbol, resolution);
        const given = newestPages.get(keyOf(series));
        newestPages.delete(keyOf(series));
        const page = given ?? (await readHistory(client, { ...series, last: 1 }, signal));
        let wasStale = false;
        function showStale(stale: boolean): void {
          if (stale !== wasStale) onStale?.(stale, series);
          wasStale = stale;
        }
        function onLost(error: WickgateError): void {
          showStale(true);
          onError(error);
        }
        followLiveEdge(client, series, page, { onCandle, onLive: showStale, onError: onLost }, signal);
      }

      void keepTrying(start, { signal, onError });
    },

    unsubscribeBars,
  };
}

function toBar({ openTime, open, high, low, close, volume, quoteVolume }: Candle): Bar {
  const amount = volume ?? quoteVolume;
  const prices = { open: Number(open), high: Number(high), low: Number(low), close: Number(close) };
  return { time: Date.parse(openTime), ...prices, ...(amount !== null && { volume: Number(amount) }) };
}
