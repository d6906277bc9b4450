import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { compare, type Decimal } from '../../domain/decimal.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import { route } from '../../upstream/http.ts';
import type { Lookup, OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import { decode, decodeRows } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import { Pool, toPoolFacts } from './shapes.ts';
import { aboutToken } from './token-markets.ts';
import { firstOf } from './tokens.ts';

export function poolLookup(api: Api): Lookup<PoolFacts> {
  const read = api.find<OnchainRef, PoolFacts | null>({
    request: ({ chain, address }) => ({
      path: route`/pools/${address}`,
      query: { chainId: chain.evmChainId ?? undefined },
    }),
    read(body, { chain, address }) {
      const shape = Pool.refine((found) => found.address === address, 'another pool').nullable();
      const { pool } = decode(SOURCE, z.object({ pool: shape }), body);
      return pool && toPoolFacts(chain, pool);
    },
  });
  return {
    fields: ['protocol', 'token0', 'token1', 'tvlUsd', 'statsDay1'],
    batchSize: 1,
    serves: ({ chain }) => isIndexed(chain),
    async load(known, call) {
      const answer = await read(firstOf(known), call);
      return { ...answer, value: answer.value ? [answer.value] : [] };
    },
  };
}

/** A token's pools come in one answer, so they can be ordered here, exactly. */
export function poolListing(api: Api): OnchainCapabilities['pools'] {
  const read = api.find<OnchainRef, { rows: PoolFacts[]; warnings: Warning[] }>({
    request: (token) => aboutToken(token, '/pools'),
    read(body, { chain }) {
      const { rows, warnings } = decodeRows(
        SOURCE,
        Pool,
        decode(SOURCE, z.object({ pools: z.array(z.unknown()) }), body).pools,
      );
      return { rows: rows.map((row) => toPoolFacts(chain, row)), warnings };
    },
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
      const { value, provenance } = await read(firstOf(sideA?.tokens ?? []), call);
      const sizeOf = (pool: PoolFacts): Decimal | undefined =>
        order === 'VOLUME' ? pool.statsDay1?.volumeUsd : pool.tvlUsd;
      const rows = [...(value?.rows ?? [])].sort((a, b) => {
        const [sizeA, sizeB] = [sizeOf(a), sizeOf(b)];
        // A pool of unknown size is not the smallest, so it comes last in both directions.
        return sizeA && sizeB ? compare(sizeB, sizeA) * (ascending ? -1 : 1) : Number(!sizeA) - Number(!sizeB);
      });
      return { value: { rows, next: null }, provenance, warnings: value?.warnings };
    },
  };
}
