import type { OnchainRef } from '../domain/address.ts';
import type { Call } from '../domain/call.ts';
import { compare, ZERO } from '../domain/decimal.ts';
import type { PoolFacts } from '../domain/onchain.ts';
import type { OnchainMarkets } from '../sources/capabilities/candles.ts';
import { listPools } from './lists/pools.ts';
import type { Reader } from './reader.ts';

/** One vendor page. A token's list starts with its largest or busiest pools, so the deepest is among them. */
const CANDIDATES = { first: 20 };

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
      const sides = await Promise.all(edges.map(({ node }) => reader.pools.read(node, 'baseSide')));
      const priced = edges.flatMap(({ node: pool }, index) => {
        const side = [pool.token0?.address, pool.token1?.address].indexOf(token.address);
        // A search for the native coin also finds its wrapped coin's pools, and only a candle vendor names a base.
        return side < 0 || sides[index] === null ? [] : [{ pool, isBase: sides[index] === side }];
      });
      const [deepest] = priced.sort((a, b) => compare(b.pool.tvlUsd ?? ZERO, a.pool.tvlUsd ?? ZERO));
      return deepest ? { pool: refOf(deepest.pool), side: deepest.isBase ? 'base' : 'quote' } : null;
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
