import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { compare, type Decimal } from '../../domain/decimal.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import { route } from '../../upstream/http.ts';
import type { Lookup, OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import { decode, decodeRows } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import { Pool, toPoolFacts } from './pool-shape.ts';
import { createRows, type Rows } from './rows.ts';
import { aboutToken } from './token-markets.ts';
import { firstOf } from './tokens.ts';

export function poolRows(api: Api): Rows<Pool> {
  const fetch = api.find<OnchainRef, Pool | null>({
    request: ({ chain, address }) => ({
      path: route`/pools/${address}`,
      query: { chainId: chain.evmChainId ?? undefined },
    }),
    read(body, { address }) {
      const shape = Pool.refine((found) => found.address === address, 'another pool').nullable();
      return decode(SOURCE, z.object({ pool: shape }), body).pool;
    },
  });
  return createRows(fetch);
}

export function poolLookup(pools: Rows<Pool>): Lookup<PoolFacts> {
  return {
    fields: ['protocol', 'token0', 'token1', 'baseSide', 'tvlUsd', 'statsDay1'],
    batchSize: 1,
    serves: ({ chain }) => isIndexed(chain),
    async load(known, call) {
      const pool = firstOf(known);
      const answer = await pools.fetch(pool, call);
      return { ...answer, value: answer.value ? [toPoolFacts(pool.chain, answer.value)] : [] };
    },
  };
}

/** A token's pools come in one answer, so they can be ordered here, exactly. */
export function poolListing(api: Api, pools: Rows<Pool>): OnchainCapabilities['pools'] {
  const read = api.find<OnchainRef, { rows: Pool[]; warnings: Warning[] }>({
    request: (token) => aboutToken(token, '/pools'),
    read: (body) => decodeRows(SOURCE, Pool, decode(SOURCE, z.object({ pools: z.array(z.unknown()) }), body).pools),
  });

  return {
    defaultOrder: () => 'TVL',

    refuses({ sideA, sideB, search, minTvlUsd, protocols, excludeProtocols, kinds, excludeKinds, order = 'TVL' }) {
      const [token, ...others] = sideA?.tokens ?? [];
      if (!token || others.length > 0 || !isIndexed(token.chain))
        return 'it lists only the pools of one token on chain 138 or 651940';
      if (sideA?.baskets.length || sideB?.baskets.length) return 'it has no baskets';
      if (search !== undefined) return 'it cannot search pools';
      if (kinds || excludeKinds) return 'it does not say what kind a pool is';
      if (order !== 'TVL' && order !== 'VOLUME') return 'it orders only by TVL or volume';
      return sideB || minTvlUsd || protocols || excludeProtocols ? 'it cannot filter pools' : null;
    },

    async page({ sideA, order, ascending }, _cursor, _size, call) {
      const token = firstOf(sideA?.tokens ?? []);
      const { value, provenance } = await read(token, call);
      const rows = (value?.rows ?? []).map((row) => {
        const facts = toPoolFacts(token.chain, row);
        pools.keep(facts, { value: row, provenance });
        return facts;
      });
      const sizeOf = (pool: PoolFacts): Decimal | undefined =>
        order === 'VOLUME' ? pool.statsDay1?.volumeUsd : pool.tvlUsd;
      rows.sort((a, b) => {
        const [sizeA, sizeB] = [sizeOf(a), sizeOf(b)];
        // A pool of unknown size is not the smallest, so it comes last in both directions.
        const bySize = sizeA && sizeB ? compare(sizeB, sizeA) * (ascending ? -1 : 1) : Number(!sizeA) - Number(!sizeB);
        // The vendor's order may change between two of a client's pages, and many pools have a volume of 0.
        return bySize || (a.address < b.address ? -1 : 1);
      });
      return { value: { rows, next: null }, provenance, warnings: value?.warnings };
    },
  };
}
