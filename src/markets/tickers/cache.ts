import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { UPSTREAM_STALE_SECONDS } from '../../config/upstream-settings.ts';
import type { Call } from '../../domain/call.ts';
import { type GatewayError, isOutage, isUpstreamError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { namesNoMarket } from '../no-market.ts';
import type { MarketParts, MarketSummary } from '../types.ts';
import type { TickerLoader } from './loader.ts';
import { asStale, decodeReading, encodeReading, isStale, type Reading, storeKeyOf } from './ticker.ts';

const MAX_MARKETS = 20_000;
/** A failure is not tried again for each viewer. */
const FAILURE_KEPT_MS = 2 * SECOND_MS;
const UNKNOWN_KEPT_MS = 30 * SECOND_MS;

export type ReadTicker = (market: MarketSummary, call: Call) => Promise<Reading>;

/** Keeps each market's ticker for all viewers and replicas, so that overlapping lists load only what they lack. */
export function cacheTickers({ runtime, store: { cache } }: MarketParts, loader: TickerLoader): ReadTicker {
  const { clock, settings } = runtime;
  const staleMs = settings.get(UPSTREAM_STALE_SECONDS) * SECOND_MS;
  const readings = new LRUCache<string, Reading>({ max: MAX_MARKETS });
  const failures = new LRUCache<string, { error: GatewayError; untilMs: number }>({ max: MAX_MARKETS });
  const shared = cache && new DataLoader<string, string | null>((keys) => cache.read(keys), { cache: false });

  const isFresh = ({ freshUntilMs }: Reading): boolean => freshUntilMs > clock.now();

  async function load(market: MarketSummary, call: Call): Promise<Reading> {
    const { symbol } = market;
    const failure = failures.get(symbol);
    if (failure && failure.untilMs > clock.now()) throw failure.error;

    const copy = shared && decodeReading(await shared.load(storeKeyOf(symbol)));
    if (copy && copy.freshUntilMs > (readings.get(symbol)?.freshUntilMs ?? 0)) readings.set(symbol, copy);
    if (copy && isFresh(copy)) return copy;

    try {
      const reading = await loader.load(market, call);
      readings.set(symbol, reading);
      const keptMs = reading.freshUntilMs + staleMs - clock.now();
      if (!isStale(reading.ticker)) void cache?.write(storeKeyOf(symbol), encodeReading(reading), keptMs);
      return reading;
    } catch (error) {
      if (namesNoMarket(error)) failures.set(symbol, { error, untilMs: clock.now() + UNKNOWN_KEPT_MS });
      // A rate limit may be this caller's own share.
      else if (isUpstreamError(error) && error.code !== 'UPSTREAM_RATE_LIMITED') {
        failures.set(symbol, { error, untilMs: clock.now() + FAILURE_KEPT_MS });
      }
      throw error;
    }
  }

  return async (market, call) => {
    try {
      const held = readings.get(market.symbol);
      const reading = held && isFresh(held) ? held : await load(market, call);
      call.freshUntil?.(isStale(reading.ticker) ? 0 : reading.freshUntilMs);
      return reading;
    } catch (error) {
      call.freshUntil?.(0);
      const held = readings.get(market.symbol);
      if (!held || !isOutage(error) || clock.now() >= held.freshUntilMs + staleMs) throw error;
      return { ticker: asStale(held.ticker), freshUntilMs: clock.now() + FAILURE_KEPT_MS };
    }
  };
}
