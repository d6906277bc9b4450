import type { OnchainRef } from '../domain/address.ts';
import type { Call } from '../domain/call.ts';
import { compare, ZERO } from '../domain/decimal.ts';
import type { PoolFacts } from '../domain/onchain.ts';
import type { OnchainMarkets } from '../sources/shared/capabilities/candles.ts';
import { listPools } from './lists/pools.ts';
import type { Reader } from './reader.ts';

export type { OnchainMarkets };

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
  readerFor: (call: Call) => Reader,
  swapCandles: OnchainMarkets['swapCandles'],
): OnchainMarkets {
  return {
    swapCandles,

    async deepestPool(token, call) {
      const reader = readerFor(call);
      const query = { chain: token.chain, sideA: { tokens: [refOf(token)], baskets: [] } };
      const { edges } = await listPools(reader, query, CANDIDATES);
      const pools = edges.map(({ node }) => node).sort((a, b) => compare(b.tvlUsd ?? ZERO, a.tvlUsd ?? ZERO));
      for (const pool of pools.slice(0, MAX_POOLS_TRIED)) {
        // Only a candle vendor names a base, so a pool without one has no candles.
        const baseSide = await reader.pools.read(pool, 'baseSide');
        const side = [pool.token0?.address, pool.token1?.address].indexOf(token.address);
        if (baseSide !== null && side >= 0) return { pool: refOf(pool), side: side === baseSide ? 'base' : 'quote' };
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
      if (!reader.sources.offering('pools').some(({ capability }) => capability.refuses({ search }) === null))
        return [];
      const { edges, provenance } = await listPools(reader, { search }, CANDIDATES);
      const source = provenance[0]?.source;
      return source ? edges.map(({ node }) => ({ pool: refOf(node), name: nameOf(node), source })) : [];
    },
  };
}
