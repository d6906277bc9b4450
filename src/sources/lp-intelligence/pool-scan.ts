import { type OnchainRef, ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import { mergeProvenance, type Provenance, type Warning } from '../../domain/provenance.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import { bytes32 } from '../shared/evm-wire.ts';
import { type Api, MAX_PAGE_SIZE, refuseChain } from './api.ts';
import { SOURCE } from './errors.ts';
import type { PoolRegistry } from './pools.ts';

/** ETH, USDC, WETH and USDT, from the one in most pools down: the other token of a pair narrows a scan far better. */
const HUB_TOKENS: readonly string[] = [
  ZERO_ADDRESS,
  '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48',
  '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2',
  '0xdac17f958d2ee523a2206206994597c13d831ec7',
];

export function isV4Pool({ chain, address }: OnchainRef): boolean {
  return refuseChain(chain) === null && bytes32.safeParse(address).success;
}

function holds({ token0, token1 }: PoolFacts, token: string | undefined): boolean {
  return token === undefined || token0?.address === token || token1?.address === token;
}

/** The rarest token that all of these pools are known to hold. */
function sharedToken(pools: readonly PoolFacts[]): string | undefined {
  const rarity = (token: string): number =>
    HUB_TOKENS.includes(token) ? HUB_TOKENS.indexOf(token) : HUB_TOKENS.length;
  return [pools[0]?.token0, pools[0]?.token1]
    .flatMap((token) => (token && pools.every((pool) => holds(pool, token.address)) ? [token.address] : []))
    .sort((a, b) => rarity(b) - rarity(a))[0];
}

/** Nobody but the gateway has touched a scan's cursor, so its rejection is the vendor's fault. */
function blameVendor(error: unknown): never {
  if (!(error instanceof GatewayError && error.code === 'BAD_USER_INPUT')) throw error;
  const message = 'LP Intelligence let a cursor expire during the search for a pool. Try again shortly.';
  throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE, cause: error });
}

/** One batch's search: the pools still wanted, and what has turned up. */
interface Search {
  readonly wanted: Map<string, PoolFacts>;
  readonly found: PoolFacts[];
  readonly provenance: Provenance[];
}

export function poolScan(api: Api, registry: PoolRegistry, maxPages: number): Lookup<PoolFacts> {
  /** Reads a token's pools, or all pools, until none that could be among them is wanted. Returns the pages spent. */
  async function scan(search: Search, token: string | undefined, pages: number, call: Call): Promise<number> {
    const candidates = (): PoolFacts[] => [...search.wanted.values()].filter((pool) => holds(pool, token));
    let cursor: string | null = null;
    let spent = 0;
    for (; spent < pages && candidates().length > 0; spent++) {
      const page: Awaited<ReturnType<PoolRegistry['page']>> = await registry
        .page({ token, cursor, limit: MAX_PAGE_SIZE }, call)
        .catch(blameVendor);
      search.provenance.push(page.provenance);
      search.found.push(...page.value.rows.filter(({ address }) => search.wanted.delete(address)));
      cursor = page.value.next;
      if (cursor === null) for (const { address } of candidates()) search.wanted.delete(address);
    }
    return spent;
  }

  const limitReached: Warning = {
    code: 'SCAN_LIMIT',
    message:
      `LP Intelligence cannot be asked for a pool by id, and a search of ${maxPages * MAX_PAGE_SIZE} pools did not ` +
      'find this one. List the pools of one of its tokens first, or have the operator raise LP_INTELLIGENCE_SCAN_PAGES.',
    source: SOURCE,
  };

  return {
    fields: [
      ...(['protocol', 'kind', 'details', 'token0', 'token1', 'createdAtMs', 'createdBlock'] as const),
      ...(['feeRate', 'dynamicFee', 'hook', 'tickSpacing'] as const),
    ],
    batchSize: MAX_PAGE_SIZE,
    scans: true,
    serves: isV4Pool,
    async load(known, call) {
      const recalled = known.flatMap(({ address }) => registry.recall(address) ?? []);
      const search: Search = {
        wanted: new Map(known.filter(({ address }) => !registry.recall(address)).map((pool) => [pool.address, pool])),
        found: recalled.map(({ value }) => value),
        provenance: recalled.map(({ provenance }) => provenance),
      };
      const firstToken = sharedToken([...search.wanted.values()]);
      await scan(search, firstToken, maxPages, call);

      // Pools too old for that scan are still within reach through a token of their own.
      let pagesLeft = maxPages;
      for (const pool of search.wanted.values()) {
        const token = sharedToken([pool]);
        if (token !== undefined && token !== firstToken) pagesLeft -= await scan(search, token, pagesLeft, call);
      }

      const [provenance = api.evident(null).provenance] = mergeProvenance(search.provenance);
      return { value: search.found, provenance, warnings: search.wanted.size > 0 ? [limitReached] : [] };
    },
  };
}
