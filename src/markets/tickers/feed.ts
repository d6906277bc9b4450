import type { Runtime } from '../../config/runtime.ts';
import { STREAM_SILENCE_SECONDS } from '../../config/stream-settings.ts';
import type { Call } from '../../domain/call.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError, isUpstreamError } from '../../domain/errors.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { SourceTicker, TickerSource } from '../../sources/shared/capabilities/tickers.ts';
import type { SourceSet } from '../../sources/source.ts';
import { namesNoMarket } from '../no-market.ts';
import type { MarketCatalog, MarketSummary } from '../types.ts';
import type { ReadTicker } from './cache.ts';
import type { Poller } from './poller.ts';
import { asStale, failedTicker, isStale, isUnchanged, type Reading, type Ticker } from './ticker.ts';

const RETRY_MS = 2 * SECOND_MS;
/** Each try at a name that its source lacks can cost a whole list of markets. */
const UNKNOWN_RETRY_MS = MINUTE_MS;
/** For what a socket leaves out: the bid and ask, or a change just before it had the subscription. */
const BESIDE_SOCKET_MS = 5 * SECOND_MS;
/** Some sockets push twenty times a second, and subscribers hear once. */
const PUBLISH_GAP_MS = 250;
/** An unchanged ticker is published again this often, for a replica that joined late or missed a message. */
const REPEAT_MS = 10 * SECOND_MS;

export interface FeedParts {
  readonly runtime: Runtime;
  readonly sources: SourceSet;
  readonly catalog: MarketCatalog;
  readonly read: ReadTicker;
}

export interface FeedStart {
  /** As typed where it could not be resolved, which is then tried again. */
  readonly symbol: string;
  readonly market: MarketSummary | undefined;
  readonly reading: Reading;
}

/** What subscribers may see of a failure. One that concerns a single caller, or the gateway itself, is not shown. */
export function failedReading(symbol: string, error: unknown, nowMs: number): Reading {
  if (namesNoMarket(error)) return { ticker: failedTicker(symbol, error), freshUntilMs: nowMs + UNKNOWN_RETRY_MS };
  const shown = isUpstreamError(error)
    ? error
    : new GatewayError('UPSTREAM_UNAVAILABLE', 'This ticker is not known yet. It is sent as soon as it is.');
  return { ticker: failedTicker(symbol, shown), freshUntilMs: nowMs + RETRY_MS };
}

/** Keeps one market's ticker current for all replicas: by its source's socket, and by polls where that says nothing. */
export function holdFeed(
  parts: FeedParts,
  poller: Poller,
  start: FeedStart,
  publish: (reading: Reading) => void,
): Stop {
  const { runtime, sources, catalog, read } = parts;
  const { clock, logger, settings, simulated } = runtime;
  const silenceMs = settings.get(STREAM_SILENCE_SECONDS) * SECOND_MS;
  let latest = start.reading.ticker;
  let published = { ticker: latest, atMs: clock.now() };
  let dueAtMs = start.reading.freshUntilMs;
  let socket: { readonly source: TickerSource; readonly stop: Stop } | undefined;
  /** True from when the socket has the subscription until it is down or is found to have missed a trade. */
  let isPushed = false;
  let pushedAtMs = Number.NEGATIVE_INFINITY;
  let stopHoldingBack: Stop | undefined;
  let isStopped = false;

  function update(ticker: Ticker): void {
    latest = ticker;
    if (stopHoldingBack || isStopped) return;
    if (isUnchanged(ticker, published.ticker) && clock.now() < published.atMs + REPEAT_MS) return;
    published = { ticker, atMs: clock.now() };
    stopHoldingBack = clock.after(PUBLISH_GAP_MS, () => {
      stopHoldingBack = undefined;
      update(latest);
    });
    publish({ ticker, freshUntilMs: Math.max(dueAtMs, pushedAtMs) });
  }

  function pollBy(atMs: number): void {
    dueAtMs = atMs;
    poller.wakeBy(atMs);
  }

  function onPush(source: SourceName, pushed: SourceTicker): void {
    isPushed = true;
    pushedAtMs = clock.now();
    const lacksBook = socket?.source.pushesLackBidAsk;
    if (!lacksBook) dueAtMs = pushedAtMs + silenceMs;
    const isBookRecent = !isStale(latest) && pushedAtMs < dueAtMs + silenceMs;
    const book = lacksBook && isBookRecent ? { bid: latest.bid, ask: latest.ask } : undefined;
    const provenance = [{ source, fetchedAtMs: pushedAtMs, stale: false, simulated }];
    update({ ...pushed, ...book, symbol: start.symbol, provenance });
  }

  /** Under any other spelling the market may have a feed already, which has its one subscription. */
  function watch({ symbol, instrument, active }: MarketSummary): void {
    if (socket || isStopped || !instrument || !active || symbol !== start.symbol) return;
    const source = sources.get(instrument.source)?.adapter.tickers;
    const stop = source?.watch?.(instrument.id, {
      onTicker: (pushed) => onPush(instrument.source, pushed),
      onUp() {
        isPushed = true;
        pollBy(clock.now() + BESIDE_SOCKET_MS);
      },
      onDown() {
        if (isPushed) pollBy(clock.now());
        isPushed = false;
      },
    });
    socket = source && stop && { source, stop };
  }

  function onPolled({ ticker, freshUntilMs }: Reading): void {
    const hasFailed = isStale(ticker);
    const lacksBook = socket?.source.pushesLackBidAsk;
    // A reply can be older than a push that came before it, by as long as replies are cached.
    const isBehindPush = hasFailed
      ? isPushed && clock.now() < pushedAtMs + silenceMs
      : (ticker.provenance[0]?.fetchedAtMs ?? 0) < pushedAtMs + (socket?.source.refreshMs ?? 0);
    const showsMissedTrade = !isBehindPush && !hasFailed && !latest.error && ticker.lastPrice !== latest.lastPrice;
    if (showsMissedTrade) isPushed = false;
    const waitMs = lacksBook ? BESIDE_SOCKET_MS : silenceMs;
    dueAtMs = isPushed && !hasFailed ? clock.now() + waitMs : freshUntilMs;

    const { bid, ask }: SourceTicker = hasFailed ? {} : ticker;
    if (!isBehindPush) update(hasFailed && !latest.error ? asStale(latest) : ticker);
    else if (lacksBook) update({ ...latest, bid, ask });
  }

  async function poll(call: Call): Promise<void> {
    try {
      const market = await catalog.summarize(start.symbol, call);
      watch(market);
      onPolled(await read(market, call));
      if (!market.active) dueAtMs = Math.max(dueAtMs, clock.now() + silenceMs);
    } catch (error) {
      if (!(error instanceof GatewayError || call.signal.aborted)) logger.error({ err: error }, 'A ticker poll failed');
      onPolled(failedReading(start.symbol, error, clock.now()));
    }
  }

  const stopPolling = poller.add({ symbol: start.symbol, dueAtMs: () => dueAtMs, poll });
  if (start.market) watch(start.market);

  return () => {
    isStopped = true;
    stopPolling();
    stopHoldingBack?.();
    socket?.stop();
  };
}
