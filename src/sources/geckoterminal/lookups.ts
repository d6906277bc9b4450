import { z } from 'zod';
import { type OnchainRef, otherSpelling } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import { shiftPoint } from '../../domain/decimal.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { type HttpClient, route } from '../../upstream/http.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import { POOL_DETAILS, POOL_FIELDS } from '../shared/coingecko/pool.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { TOKEN_IDENTITY } from '../shared/coingecko/token.ts';
import {
  amount,
  hasNetwork,
  label,
  networkOf,
  percentAsFraction,
  price,
  refOn,
  share,
  timeMs,
} from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { isUnknown, SOURCE, unknownIsAnswer } from './errors.ts';
import type { Access } from './plans.ts';
import { LIST_DOCUMENT, readPools } from './pool-rows.ts';

/** What every plan accepts in one call. */
const BATCH_SIZE = 30;

interface MultiRoute<Facts> {
  path(network: string, addresses: readonly string[]): string;
  readonly fields: readonly (keyof Facts)[];
  readonly query?: Readonly<Record<string, string | boolean>>;
  read(body: unknown, chain: Chain): Reading<readonly Facts[]>;
}

function multiLookup<Facts extends OnchainRef>(
  http: HttpClient,
  access: Access,
  multi: MultiRoute<Facts>,
): Lookup<Facts> {
  const fetch = withWarnings(
    http.endpoint<{ chain: Chain; addresses: string[] }, Reading<readonly Facts[]>>({
      request: ({ chain, addresses }) => ({
        path: multi.path(networkOf(chain), addresses),
        query: multi.query,
      }),
      classify: unknownIsAnswer,
      decode: (reply, { chain }) => (isUnknown(reply) ? { value: [] } : multi.read(reply.body, chain)),
      lifetimeMs: access.cachedMs / 2,
    }),
  );
  return {
    fields: multi.fields,
    batchSize: BATCH_SIZE,
    serves: hasNetwork,
    async load(known, call) {
      const [first] = known;
      if (!first) throw new RangeError('A lookup needs an address.');
      const { chain } = first;
      const asked = new Set(known.map(({ address }) => address));
      const wanted = (facts: Facts): boolean => facts.chain === chain && asked.has(facts.address);
      // Sorted, so that the same set shares one cached answer.
      const answer = await fetch({ chain, addresses: [...asked].sort() }, call);
      const found = answer.value.filter(wanted);
      if (found.length === asked.size) return { ...answer, value: found };

      const missing = known.filter(({ address }) => !found.some((facts) => facts.address === address));
      const addresses = missing.flatMap((ref) => otherSpelling(ref) ?? []).sort();
      const respelt = addresses.length > 0 ? await fetch({ chain, addresses }, call) : undefined;
      return {
        value: [...found, ...(respelt?.value.filter(wanted) ?? [])],
        provenance: respelt?.provenance.stale ? respelt.provenance : answer.provenance,
        warnings: [...(answer.warnings ?? []), ...(respelt?.warnings ?? [])],
      };
    },
  };
}

export function poolLookup(http: HttpClient, access: Access): Lookup<PoolFacts> {
  return multiLookup<PoolFacts>(http, access, {
    path: (network, addresses) => route`/networks/${network}/pools/multi/${addresses}`,
    fields: POOL_FIELDS,
    query: POOL_DETAILS,
    read(body) {
      const { pools, warnings } = readPools(body);
      return { value: pools, warnings };
    },
  });
}

const TOKEN_MARKET = z.object({
  address: z.string(),
  price_usd: price,
  /** In raw units, with a trailing `.0`. */
  total_supply: amount,
  normalized_total_supply: amount,
  fdv_usd: price,
  market_cap_usd: price,
  total_reserve_in_usd: amount,
  volume_usd: wire.orUnknown(z.object({ h24: amount })),
  last_trade_timestamp: wire.orUnknown(wire.unixSecondsAsMs),
  launchpad_details: wire.orUnknown(
    z.object({
      graduation_percentage: share,
      completed: wire.orUnknown(z.boolean()),
      completed_at: timeMs,
      migrated_destination_pool_address: label,
    }),
  ),
});

const TOKEN_RESOURCE = z.object({ attributes: z.intersection(TOKEN_IDENTITY, TOKEN_MARKET) });

function toToken(chain: Chain, { attributes: token }: z.infer<typeof TOKEN_RESOURCE>): TokenFacts | undefined {
  const ref = refOn(chain, token.address, 'token');
  if (!ref) return undefined;
  const { symbol, name, decimals, logoUrl, coingeckoId, total_supply: rawSupply, launchpad_details: curve } = token;
  // The vendor's own figure in whole tokens is rounded to 15 digits.
  const exactSupply = rawSupply && decimals !== undefined ? shiftPoint(rawSupply, -decimals) : undefined;
  const market = {
    priceUsd: token.price_usd,
    totalSupply: exactSupply ?? token.normalized_total_supply,
    fdvUsd: token.fdv_usd,
    marketCapUsd: token.market_cap_usd,
    liquidityUsd: token.total_reserve_in_usd,
    volumeUsd24h: token.volume_usd?.h24,
    lastTradeAtMs: token.last_trade_timestamp || undefined,
    launchpad: curve && {
      progress: curve.graduation_percentage,
      completed: curve.completed,
      completedAtMs: curve.completed_at,
      poolAddress: refOn(chain, curve.migrated_destination_pool_address ?? '', 'pool')?.address,
    },
  };
  return { ...ref, symbol, name, decimals, logoUrl, coingeckoId, ...market };
}

export function tokenLookup(http: HttpClient, access: Access): Lookup<TokenFacts> {
  return multiLookup<TokenFacts>(http, access, {
    path: (network, addresses) => route`/networks/${network}/tokens/multi/${addresses}`,
    fields: [
      'symbol',
      'name',
      'decimals',
      'logoUrl',
      'coingeckoId',
      'priceUsd',
      'totalSupply',
      'fdvUsd',
      'marketCapUsd',
      'liquidityUsd',
      'volumeUsd24h',
      'lastTradeAtMs',
      'launchpad',
    ],
    read(body, chain) {
      const row = TOKEN_RESOURCE.transform((resource) => toToken(chain, resource)).nonoptional('expected an address');
      const { rows, warnings } = wire.decodeRows(SOURCE, row, wire.decode(SOURCE, LIST_DOCUMENT, body).data);
      return { value: rows, warnings };
    },
  });
}

const TOKEN_PRICES = z.object({
  data: z.object({
    attributes: z.object({
      token_prices: z.record(z.string(), price),
      h24_price_change_percentage: z.record(z.string(), percentAsFraction),
    }),
  }),
});

/** The one route with a token's own price change. It is not asked for a price alone, which the multi route has too. */
export function priceChangeLookup(http: HttpClient, access: Access): Lookup<TokenFacts> {
  const lookup = multiLookup<TokenFacts>(http, access, {
    path: (network, addresses) => route`/simple/networks/${network}/token_price/${addresses}`,
    fields: ['priceChange24h'],
    query: { include_24hr_price_change: true },
    read(body, chain) {
      const { token_prices, h24_price_change_percentage } = wire.decode(SOURCE, TOKEN_PRICES, body).data.attributes;
      const value = Object.entries(token_prices).flatMap(([address, priceUsd]) => {
        const ref = refOn(chain, address, 'token');
        return ref ? [{ ...ref, priceUsd, priceChange24h: priceUsd && h24_price_change_percentage[address] }] : [];
      });
      return { value };
    },
  });
  return { ...lookup, supplementary: true };
}
