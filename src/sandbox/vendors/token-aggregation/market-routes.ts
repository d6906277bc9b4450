import { findChain } from '../../../domain/chains.ts';
import { GRIDS, type Grid } from '../../../domain/grid.ts';
import { DAY_MS, formatTime, parseIsoTime } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import type { WorldPool, WorldToken } from '../../world/world.ts';
import { INDEXED_CHAINS, ORACLE } from './config-routes.ts';

/** `15m` and `4h` are accepted, but the indexer makes no rows for them. */
const GRID_BY_NAME: ReadonlyMap<string, Grid> = new Map([
  ['5m', GRIDS.MINUTE_5],
  ['1h', GRIDS.HOUR_1],
  ['24h', GRIDS.DAY_1],
]);

const NOT_FOUND: SandboxReply = { status: 404, body: { error: 'Not found' } };

export function marketRoutes({ world, clock, readings }: VendorContext): VendorBehaviour['routes'] {
  const reading = (question: string): string | undefined => readings[`token-aggregation.${question}`];
  const coveredFromMs = (): number => clock.now() - Number(reading('history-days') ?? 7) * DAY_MS;
  const poolsOf = (token: WorldToken): WorldPool[] =>
    world.pools.filter(({ token0, token1 }) => token0 === token || token1 === token);

  function tokensOn({ query }: SandboxRequest): WorldToken[] {
    const chain = findChain(query.get('chainId') ?? '');
    return world.tokens.filter((token) => token.chain === chain && INDEXED_CHAINS.includes(token.chain));
  }

  function forToken(
    answer: (token: WorldToken, query: URLSearchParams) => unknown,
  ): (request: SandboxRequest) => SandboxReply {
    return (request) => {
      const token = tokensOn(request).find(({ address }) => address === request.params.address?.toLowerCase());
      return token ? { body: answer(token, request.query) } : NOT_FOUND;
    };
  }

  function tokenRow(token: WorldToken): Record<string, unknown> {
    const { address, symbol, name } = token;
    const priceUsd = jsonNumber(world.price(world.usdSeries(token)));
    const states = poolsOf(token).map(world.poolState);
    const total = (pick: (state: (typeof states)[number]) => string): number =>
      Math.round(states.reduce((sum, state) => sum + Number(pick(state)), 0));
    const asOf = formatTime(clock.now());
    return {
      address,
      symbol,
      name,
      market: {
        priceUsd,
        liquidityUsd: total(({ tvlUsd }) => tvlUsd),
        volume24h: total(({ stats }) => stats.DAY_1.volumeUsd),
        volume7d: total(({ stats }) => stats.DAY_7.volumeUsd),
        volume30d: total(({ stats }) => stats.DAY_30.volumeUsd),
        holdersCount: 0,
        transfers24h: 0,
        lastUpdated: asOf,
      },
      pricing: { priceUsd, sourceLayer: 'indexer_market', stale: false, maxAgeSeconds: 900, asOf, ageSeconds: 0 },
      explorer: { tokenUrl: `https://explorer.example/addresses/${address}` },
    };
  }

  function dodoOf(token: WorldToken): Record<string, unknown> {
    const pool = poolsOf(token).find(({ protocol }) => protocol.slug.startsWith('dodo'));
    return { hasDodoPool: pool !== undefined, pmmPool: pool?.address ?? null };
  }

  function poolRow(pool: WorldPool): Record<string, unknown> {
    const { tvlUsd, stats, amount0, amount1 } = world.poolState(pool);
    const side = ({ address, symbol }: WorldToken): unknown =>
      reading('pool-tokens') === 'objects' ? { address, symbol } : address;
    const reserves = ([token0, token1]: [string, string]): unknown =>
      reading('reserves') === 'object' ? { token0, token1 } : [token0, token1];
    return {
      address: pool.address,
      dex: pool.protocol.slug.replace('-', '_'),
      token0: side(pool.base),
      token1: side(pool.quote),
      reserves: reserves(pool.base === pool.token0 ? [amount0, amount1] : [amount1, amount0]),
      tvl: jsonNumber(tvlUsd),
      volume24h: jsonNumber(stats.DAY_1.volumeUsd),
      feeTier: pool.fee,
    };
  }

  function candles(token: WorldToken, query: URLSearchParams): unknown {
    const interval = query.get('interval') ?? '1h';
    const grid = GRID_BY_NAME.get(interval);
    const exclusive = reading('bounds') === 'exclusive';
    const fromMs = Math.max((parseIsoTime(query.get('from') ?? '') ?? 0) + (exclusive ? 1 : 0), coveredFromMs());
    const toMs = (parseIsoTime(query.get('to') ?? '') ?? clock.now()) + (exclusive ? 0 : 1);
    const number = reading('numbers') === 'strings' ? String : jsonNumber;
    const poolAddress = query.get('poolAddress');
    const isPriced = poolAddress === null || poolsOf(token).some(({ address }) => address === poolAddress);
    const data = (grid && isPriced ? world.candles(world.usdSeries(token), grid, { fromMs, toMs }) : []).map(
      (candle) => ({
        timestamp: formatTime(candle.openTimeMs),
        open: number(candle.open),
        high: number(candle.high),
        low: number(candle.low),
        close: number(candle.close),
        volume: number(candle.volume),
        volumeUsd: number(candle.quoteVolume),
      }),
    );
    if (reading('order') === 'newest-first') data.reverse();
    return { chainId: token.chain.evmChainId, tokenAddress: token.address, interval, data };
  }

  function priceAt(token: WorldToken, query: URLSearchParams): unknown {
    const askedMs = parseIsoTime(query.get('timestamp') ?? '') ?? 0;
    const covered = askedMs >= coveredFromMs() && askedMs <= clock.now();
    const atMs = covered ? askedMs : clock.now();
    return {
      requestedTimestamp: formatTime(askedMs),
      effectiveTimestamp: formatTime(atMs),
      priceUsd: jsonNumber(world.price(world.usdSeries(token), atMs)),
      source: covered ? 'ohlcv_5m' : 'current_market_fallback',
    };
  }

  function quote(request: SandboxRequest): SandboxReply {
    const { query } = request;
    const [paid, wanted] = ['tokenIn', 'tokenOut'].map((name) =>
      tokensOn(request).find(({ address }) => address === query.get(name)),
    );
    const pool = paid && wanted && poolsOf(paid).find((candidate) => poolsOf(wanted).includes(candidate));
    if (!pool)
      return {
        status: Number(reading('no-pool-status') ?? 200),
        body: { amountOut: null, error: 'No pool for this pair' },
      };
    const { amount0, amount1 } = world.poolState(pool);
    const reserve = (token: WorldToken): bigint =>
      BigInt(Math.round(Number(token === pool.token0 ? amount0 : amount1) * 10 ** (token.decimals ?? 18)));
    const net = (BigInt(query.get('amountIn') ?? 0) * BigInt(1e6 - pool.fee)) / 1_000_000n;
    const amountOut = (reserve(wanted) * net) / (reserve(paid) + net);
    return { body: { amountOut: String(amountOut), poolAddress: pool.address, dexType: pool.protocol.slug } };
  }

  return {
    'GET /api/v1/tokens'(request) {
      const { query } = request;
      const limit = Math.min(Number(query.get('limit') ?? 50), Number(reading('max-limit') ?? 1000));
      const offset = Number(query.get('offset') ?? 0);
      const tokens = tokensOn(request)
        .slice(offset, offset + limit)
        .map((token) => ({ ...tokenRow(token), ...(query.get('includeDodoPool') === 'true' && dodoOf(token)) }));
      return { body: { source: 'db', tokens, pagination: { limit, offset, count: tokens.length } } };
    },
    'GET /api/v1/search'(request) {
      const text = request.query.get('q')?.toLowerCase() ?? '';
      const found = tokensOn(request).filter(({ symbol, name }) => `${symbol} ${name}`.toLowerCase().includes(text));
      return { body: { query: text, results: found.map(tokenRow) } };
    },
    'GET /api/v1/report/token-list'(request) {
      const tokens = tokensOn(request).map(({ chain, address, symbol, name, decimals, logoUrl }) => ({
        chainId: chain.evmChainId,
        address: `0x${address.slice(2).toUpperCase()}`,
        symbol,
        name,
        decimals,
        type: 'base',
        logoURI: logoUrl,
      }));
      return { body: { tokens: [...tokens, { ...ORACLE, chainId: 138, symbol: 'ETH-USD' }] } };
    },
    'GET /api/v1/tokens/:address': forToken((token) => ({
      token: {
        ...tokenRow(token),
        onChain: { totalSupply: token.totalSupply },
        external: { coingecko: { symbol: token.symbol }, cmc: null, dexscreener: null },
        ...dodoOf(token),
      },
    })),
    'GET /api/v1/tokens/:address/pools': forToken((token) => ({ pools: poolsOf(token).map(poolRow) })),
    'GET /api/v1/tokens/:address/ohlcv': forToken(candles),
    'GET /api/v1/tokens/:address/price-at': forToken(priceAt),
    'GET /api/v1/tokens/:address/pricing-context': forToken((token) => ({ current: tokenRow(token).pricing })),
    'GET /api/v1/tokens/:address/signals': forToken(({ symbol }) => ({
      signals: { trendingRank: symbol === 'WETH' ? 3 : null },
    })),
    'GET /api/v1/pools/:address'(request) {
      const pool = tokensOn(request)
        .flatMap(poolsOf)
        .find(({ address }) => address === request.params.address);
      return pool ? { body: { pool: poolRow(pool) } } : NOT_FOUND;
    },
    'GET /api/v1/quote': quote,
  };
}
