import { LRUCache } from 'lru-cache';
import { createSharedWork } from '../candles/shared-work.ts';
import type { OnchainRef } from '../domain/address.ts';
import type { Call } from '../domain/call.ts';
import type { Clock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import { formatMarketSymbol, type OnchainSymbol, swapsSymbol } from '../domain/market-symbol.ts';
import type { SourceName } from '../domain/source-name.ts';
import { MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import type { OnchainMarkets } from '../onchain/markets.ts';
import type { CandleSeries, PoolSide } from '../sources/shared/capabilities/candles.ts';
import type { SourceSet } from '../sources/source.ts';
import { intervalsOf } from './market-index.ts';
import type { Market, MarketSummary } from './types.ts';

const MAX_MARKETS = 10_000;
/** A token's deepest pool seldom changes. */
const LIFETIME_MS = 10 * MINUTE_MS;
/** For a market that lacks its fallback because the lookup failed. */
const PARTIAL_LIFETIME_MS = 15 * SECOND_MS;

/** What to suggest to the operator when no enabled source can serve a kind of market. */
const POOL_SOURCES: readonly SourceName[] = ['KLINE', 'GECKOTERMINAL', 'TOKEN_AGGREGATION'];
const TOKEN_SOURCES: readonly SourceName[] = ['TOKEN_AGGREGATION', 'KLINE', 'GECKOTERMINAL'];

interface Resolved {
  readonly market: Market;
  readonly expiresAtMs: number;
}

export interface OnchainCatalog {
  resolve(symbol: OnchainSymbol, call: Call): Promise<Market>;
  /** Makes no call, and so does not check that the pool or token exists. */
  summarize(symbol: OnchainSymbol): MarketSummary;
  /** Makes no call. Undefined if no enabled source has pool candles on that chain. */
  poolMarket(pool: OnchainRef, side: PoolSide): Market | undefined;
}

export function createOnchainCatalog(clock: Clock, sources: SourceSet, graph: OnchainMarkets): OnchainCatalog {
  const resolved = new LRUCache<string, Resolved>({ max: MAX_MARKETS });
  const share = createSharedWork<Resolved>();

  function poolSeries(pool: OnchainRef, side: PoolSide): CandleSeries[] {
    return sources.offering('poolCandles').flatMap(({ capability }) => capability(pool, side) ?? []);
  }

  async function assetsOf(symbol: OnchainSymbol, call: Call): ReturnType<Market['assets']> {
    if (symbol.kind === 'token') return { base: await graph.tokenSymbol(symbol.token, call), quote: 'USD' };
    const symbols = await graph.poolSymbols(symbol.pool, call);
    if (symbol.kind === 'pool') return { base: symbols[symbol.side] ?? null, quote: 'USD' };
    const { token0 = null, token1 = null } = symbols;
    return symbol.inverse ? { base: token1, quote: token0 } : { base: token0, quote: token1 };
  }

  function summarize(symbol: OnchainSymbol): MarketSummary {
    return {
      symbol: formatMarketSymbol(symbol),
      priceStep: null,
      active: true,
      assets: (call) => assetsOf(symbol, call),
    };
  }

  function marketOf(symbol: OnchainSymbol, series: readonly CandleSeries[]): Market {
    return { ...summarize(symbol), series, intervals: intervalsOf(series) };
  }

  function poolMarket(pool: OnchainRef, side: PoolSide): Market | undefined {
    const series = poolSeries(pool, side);
    return series.length > 0 ? marketOf({ kind: 'pool', pool, side }, series) : undefined;
  }

  /** Turning a source on is a remedy only if one is off. */
  function unserved(what: string, candidates: readonly SourceName[], advice: string): Error {
    if (candidates.some((name) => !sources.get(name))) return sources.notConfigured(what, candidates);
    return new GatewayError('UNKNOWN_MARKET', `No source has ${what}. ${advice}`);
  }

  async function resolveToken(symbol: string, token: OnchainRef, call: Call): Promise<Resolved> {
    const series = sources.offering('tokenCandles').flatMap(({ capability }) => capability(token) ?? []);
    let lifetimeMs = LIFETIME_MS;
    // A source that prices the token itself has nothing more to say through one of its pools.
    const direct = series.map(({ source }) => source);
    const isFurther = ({ source }: CandleSeries): boolean => !direct.includes(source);
    // Making a series costs nothing, and whether there is one depends only on the chain.
    const hasPoolCandles = poolSeries(token, 'base').some(isFurther);
    try {
      const deepest = hasPoolCandles ? await graph.deepestPool(token, call) : null;
      if (deepest) series.push(...poolSeries(deepest.pool, deepest.side).filter(isFurther));
    } catch (error) {
      if (series.length === 0 || !(error instanceof GatewayError)) throw error;
      lifetimeMs = PARTIAL_LIFETIME_MS;
    }
    if (series.length === 0) {
      const advice = 'Check the address and the chain.';
      if (!hasPoolCandles)
        throw unserved(`token candles on ${token.chain.name}`, sources.covering(TOKEN_SOURCES, token.chain), advice);
      throw new GatewayError('UNKNOWN_MARKET', `No source knows a pool that prices ${symbol}. ${advice}`);
    }
    return { market: marketOf({ kind: 'token', token }, series), expiresAtMs: clock.now() + lifetimeMs };
  }

  async function resolveSwaps(symbol: string, pool: OnchainRef, inverse: boolean, call: Call): Promise<Market> {
    const series = await graph.swapCandles(pool, inverse, call);
    if (!series) {
      throw new GatewayError(
        'UNKNOWN_MARKET',
        `No source has the swaps of ${symbol}. Check the pool id and the chain.`,
      );
    }
    return marketOf({ kind: 'swaps', pool, inverse }, [series]);
  }

  async function lookUp(name: string, symbol: OnchainSymbol, call: Call): Promise<Resolved> {
    if (symbol.kind === 'token') return resolveToken(name, symbol.token, call);
    const { pool } = symbol;
    const market =
      symbol.kind === 'swaps' ? await resolveSwaps(name, pool, symbol.inverse, call) : poolMarket(pool, symbol.side);
    if (market) return { market, expiresAtMs: clock.now() + LIFETIME_MS };
    throw unserved(
      `pool candles on ${pool.chain.name}`,
      sources.covering(POOL_SOURCES, pool.chain),
      `Try ${swapsSymbol(pool)}.`,
    );
  }

  async function current(symbol: OnchainSymbol, call: Call): Promise<Resolved> {
    const name = formatMarketSymbol(symbol);
    const held = resolved.get(name);
    if (held && held.expiresAtMs > clock.now()) return held;

    try {
      const fresh = await share(name, call, (shared) => lookUp(name, symbol, shared));
      resolved.set(name, fresh);
      return fresh;
    } catch (error) {
      call.freshUntil?.(0);
      // Cached candles can still be served while the source that named the pool is down.
      if (held && error instanceof GatewayError && error.retryable) return held;
      throw error;
    }
  }

  return {
    poolMarket,
    summarize,
    async resolve(symbol, call) {
      const { market, expiresAtMs } = await current(symbol, call);
      call.freshUntil?.(expiresAtMs);
      return market;
    },
  };
}
