import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { type Fetcher, type HttpClient, type Reply, route, type UpstreamRequest } from '../../upstream/http.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import type { Coin, Research, TopHolders } from '../shared/capabilities/token-research.ts';
import { ALL_HOLDERS, hasHolders, readHolders } from '../shared/coingecko/holders.ts';
import { INCLUDED, POOL_DETAILS, POOL_FIELDS, POOL_RESOURCE, toPool } from '../shared/coingecko/pool.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { createRespeller } from '../shared/coingecko/spelling.ts';
import { hasNetwork, networkOf, refOn } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { COIN } from './coin.ts';
import { CODES, codeOf, SOURCE, unwrap } from './envelope.ts';
import type { PrefixCheck } from './ohlcv.ts';

// The routes that pass CoinGecko's replies through.

interface ProxyRoute<T> {
  request(ref: OnchainRef): UpstreamRequest;
  read(payload: unknown, ref: OnchainRef): Reading<T | null>;
  readonly lifetimeMs: number;
}

export interface Market {
  readonly poolLookup: Lookup<PoolFacts>;
  readonly tokenLookups: readonly Lookup<TokenFacts>[];
  readonly topHolders: Research<TopHolders>;
  readonly coin: Research<Coin>;
}

const POOL_DOCUMENT = z.object({ data: POOL_RESOURCE, included: INCLUDED });

/** The payload may be CoinGecko's whole document, or only the resource in it. */
function asDocument(payload: unknown): unknown {
  return typeof payload === 'object' && payload !== null && 'attributes' in payload ? { data: payload } : payload;
}

/** An unlisted address may come as an internal error. Retrying those would open the breaker, and stop the candles. */
function classifyProxied(reply: Reply): GatewayError | 'answer' | undefined {
  const code = codeOf(reply);
  if (code !== CODES.internal) return code === CODES.notFound ? 'answer' : undefined;
  const message = 'K-Line got no answer from CoinGecko. Either the address is not listed, or a rate limit was reached.';
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE, retryable: false });
}

function readPool(payload: unknown, ref: OnchainRef): Reading<PoolFacts> {
  const { data, included } = wire.decode(SOURCE, POOL_DOCUMENT, asDocument(payload));
  const found = refOn(ref.chain, data.attributes.address, 'pool');
  if (found?.address !== ref.address) throw wire.badResponse(SOURCE, 'another pool than the one that was asked for');
  return { value: toPool(ref, data, included) };
}

function readCoin(payload: unknown): Reading<Coin | null> {
  const isUnlisted = wire.vendorText(payload, 'error') === 'coin not found';
  return { value: isUnlisted ? null : wire.decode(SOURCE, COIN, payload) };
}

/** A coin's symbol is in lower case and its figures span all chains, so neither is the token's. */
function tokenOf({ chain, address }: OnchainRef, coin: Coin): TokenFacts {
  const contract = coin.contracts.find(
    (entry) =>
      entry.platform === chain.spellings.coingeckoPlatform && refOn(chain, entry.address, 'token')?.address === address,
  );
  return { chain, address, decimals: contract?.decimals, logoUrl: coin.logoUrl, coingeckoId: coin.coingeckoId };
}

function singleLookup<Facts extends OnchainRef, T>(
  fields: Lookup<Facts>['fields'],
  { serves, load }: Research<T>,
  toFacts: (ref: OnchainRef, found: T) => Facts | null,
): Lookup<Facts> {
  return {
    fields,
    batchSize: 1,
    serves,
    async load([ref], call) {
      if (!ref) throw new RangeError('A lookup needs an address.');
      const answer = await load(ref, call);
      const facts = answer.value === null ? null : toFacts(ref, answer.value);
      return { ...answer, value: facts ? [facts] : [] };
    },
  };
}

export function createMarket(http: HttpClient, checkPrefix: PrefixCheck): Market {
  const respell = createRespeller();

  function proxied<T>({ request, read, lifetimeMs }: ProxyRoute<T>): Fetcher<OnchainRef, T | null> {
    const fetch = withWarnings(
      http.endpoint<{ ref: OnchainRef; spelling: string }, Reading<T | null>>({
        request: ({ ref, spelling }) => request({ ...ref, address: spelling }),
        lifetimeMs,
        classify: classifyProxied,
        decode: (reply, { ref }) =>
          codeOf(reply) === CODES.notFound ? { value: null } : read(unwrap(z.unknown(), reply), ref),
      }),
    );
    return async ({ chain, address }, call) => {
      const ref = { chain, address };
      const answer = await respell(
        ref,
        (spelling) => fetch({ ref, spelling }, call),
        ({ value }) => value === null,
      );
      // A wrong prefix gives the same code as an unknown address.
      if (answer.value === null) await checkPrefix(call);
      return answer;
    };
  }

  const loadPool = proxied({
    request: ({ chain, address }) => ({
      path: route`/market/pools/${networkOf(chain)}/${address}`,
      query: POOL_DETAILS,
    }),
    read: readPool,
    lifetimeMs: 15 * SECOND_MS,
  });
  const loadHolders = proxied({
    request: ({ chain, address }) => ({
      path: route`/market/tokens/${networkOf(chain)}/${address}/top-holders`,
      query: ALL_HOLDERS,
    }),
    read: (payload, { chain }) => readHolders(SOURCE, chain, asDocument(payload)),
    lifetimeMs: MINUTE_MS,
  });
  const topHolders: Research<TopHolders> = { serves: hasHolders, load: loadHolders };
  const coin: Research<Coin> = {
    serves: ({ chain }) => chain.spellings.coingeckoPlatform !== undefined,
    load: proxied({
      request: ({ chain, address }) => ({
        path: route`/market/coins/${chain.spellings.coingeckoPlatform ?? chain.slug}/${address}`,
      }),
      read: readCoin,
      lifetimeMs: MINUTE_MS,
    }),
  };

  return {
    poolLookup: singleLookup<PoolFacts, PoolFacts>(
      POOL_FIELDS,
      { serves: hasNetwork, load: loadPool },
      (_, pool) => pool,
    ),
    tokenLookups: [
      singleLookup<TokenFacts, Coin>(['decimals', 'logoUrl', 'coingeckoId'], coin, tokenOf),
      // The coin route knows only listed coins. That any other token exists shows in its having holders.
      singleLookup<TokenFacts, TopHolders>([], topHolders, ({ chain, address }, { holders }) =>
        holders.length > 0 ? { chain, address } : null,
      ),
    ],
    topHolders,
    coin,
  };
}
