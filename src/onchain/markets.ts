import type { OnchainRef } from '../domain/address.ts';
import type { Call } from '../domain/call.ts';
import { compare, ZERO } from '../domain/decimal.ts';
import { memoizeWeakly } from '../domain/memoize.ts';
import type { PoolFacts } from '../domain/onchain.ts';
import type { Provenance, Warning } from '../domain/provenance.ts';
import type { CandleSeries, PoolSide } from '../sources/shared/capabilities/candles.ts';
import { listPools } from './lists/pools.ts';
import type { Reader } from './reader.ts';

/** What the market catalog needs from the on-chain graph. */
export interface OnchainMarkets {
  /** Of the pools that hold the token and have candles, the one with the most liquidity, and the token's side in it. */
  deepestPool(token: OnchainRef, call: Call): Promise<{ pool: OnchainRef; side: PoolSide } | null>;
  /** Token1 per token0, or the inverse, from the pool's swaps. Null if no source knows the pool. */
  swapCandles(pool: OnchainRef, inverse: boolean, call: Call): Promise<CandleSeries | null>;
  /** The symbols of a pool's tokens, as far as they are known. */
  poolSymbols(pool: OnchainRef, call: Call): Promise<Partial<Record<PoolSide | 'token0' | 'token1', string>>>;
  tokenSymbol(token: OnchainRef, call: Call): Promise<string | null>;
  /** Pools whose name, tokens or address match the text, best first. */
  searchPools(text: string, call: Call): Promise<PoolSearch>;
}

export interface PoolSearch {
  readonly pools: readonly { readonly facts: PoolFacts; readonly name: string; readonly provenance: Provenance }[];
  readonly warnings: readonly Warning[];
}

/** One vendor page. A token's list starts with its largest or busiest pools, so the deepest is among them. */
const CANDIDATES = { first: 20 };
const MAX_POOLS_TRIED = 5;

async function symbolsOf(
  { pools, tokens }: Reader,
  pool: PoolFacts,
): Promise<[string | undefined, string | undefined]> {
  const symbolOf = async (side: 'token0' | 'token1'): Promise<string | undefined> => {
    const token = await pools.read(pool, side);
    return (token && (await tokens.read(token, 'symbol'))) ?? undefined;
  };
  return Promise.all([symbolOf('token0'), symbolOf('token1')]);
}

function nameOf({ name, token0, token1, address }: PoolFacts): string {
  return name ?? (token0?.symbol && token1?.symbol ? `${token0.symbol} / ${token1.symbol}` : address);
}

function refOf({ chain, address }: OnchainRef): OnchainRef {
  return { chain, address };
}

export function createOnchainMarkets(
  createReader: (call: Call) => Reader,
  swapCandles: OnchainMarkets['swapCandles'],
): OnchainMarkets {
  // One reader for an operation, so that the names of a list of markets are looked up in batches.
  const readerFor = memoizeWeakly(createReader);

  return {
    swapCandles,

    async deepestPool(token, call) {
      const reader = createReader(call);
      const query = { chain: token.chain, sideA: { tokens: [refOf(token)], baskets: [] } };
      const { edges } = await listPools(reader, query, CANDIDATES);
      // No vendor has candles for a pool of three or more tokens.
      const pairs = edges.map(({ node }) => node).filter(({ extraTokens }) => !extraTokens);
      const pools = pairs.sort((a, b) => compare(b.tvlUsd ?? ZERO, a.tvlUsd ?? ZERO));
      for (const pool of pools.slice(0, MAX_POOLS_TRIED)) {
        // Only a candle vendor names a base, so a pool without one has no candles.
        const priced = await reader.pools.report(pool, ['baseSide']);
        if (!priced || priced.extraTokens) continue;
        const side = [priced.token0?.address, priced.token1?.address].indexOf(token.address);
        if (side >= 0) return { pool: refOf(pool), side: side === priced.baseSide ? 'base' : 'quote' };
      }
      return null;
    },

    async poolSymbols(pool, call) {
      const reader = readerFor(call);
      const [[token0, token1], baseSide] = await Promise.all([
        symbolsOf(reader, pool),
        reader.pools.read(pool, 'baseSide'),
      ]);
      if (baseSide === null) return { token0, token1 };
      return { token0, token1, base: baseSide === 0 ? token0 : token1, quote: baseSide === 0 ? token1 : token0 };
    },

    tokenSymbol: async (token, call) => readerFor(call).tokens.read(token, 'symbol'),

    async searchPools(search, call) {
      const reader = readerFor(call);
      const canSearch = reader.sources.offering('pools').some(({ capability }) => !capability.refuses({ search }));
      if (!canSearch) return { pools: [], warnings: [] };
      const page = await listPools(reader, { search }, CANDIDATES);
      const [provenance] = page.provenance;
      const pools = provenance ? page.edges.map(({ node }) => ({ facts: node, name: nameOf(node), provenance })) : [];
      if (!page.hasNextPage) return { pools, warnings: page.warnings };
      const message = `Only the ${pools.length} best matching pools are listed. \`pools(search:)\` has more.`;
      return { pools, warnings: [...page.warnings, { code: 'TRUNCATED', message, source: provenance?.source }] };
    },
  };
}
