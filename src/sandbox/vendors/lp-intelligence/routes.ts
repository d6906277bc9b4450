import { normalizeAddress, ZERO_ADDRESS } from '../../../domain/address.ts';
import { parseChain } from '../../../domain/chains.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import type { LogPosition, WorldSwap, WorldToken } from '../../world/world.ts';
import { isLike } from '../shared/like.ts';
import { isOlderHost, poolItem, positionId, positionItem, swapItem, tokenItem } from './items.ts';
import { badRequest, page, watermark, withLimit } from './paging.ts';

export const NOT_FOUND: SandboxReply = { status: 404, body: { detail: 'Not Found' } };

const ETHEREUM = parseChain('ethereum');
const POOLS_LAG_BLOCKS = 50;
const POSITIONS_LAG_BLOCKS = 20;

type Handler = (request: SandboxRequest) => SandboxReply;

function withAddress(text: string | undefined, answer: (address: string) => SandboxReply): SandboxReply {
  const address = normalizeAddress(ETHEREUM, text ?? '', 'account');
  return address === null ? badRequest('Invalid address') : answer(address);
}

function bySymbol(a: WorldToken, b: WorldToken): number {
  const sortKey = ({ symbol, address }: WorldToken): string => `${symbol ?? '\uffff'}\0${address}`;
  return sortKey(a) < sortKey(b) ? -1 : 1;
}

export function createRoutes(context: VendorContext): VendorBehaviour['routes'] {
  const { world, readings } = context;
  const indexed = world.pools.filter(({ chain, kind }) => chain.slug === ETHEREUM.slug && kind === 'V4');
  const pooledTokens = [...new Set(indexed.flatMap(({ token0, token1 }) => [token0, token1]))].sort(bySymbol);

  function pools(request: SandboxRequest): SandboxReply {
    const holding = (token?: string): SandboxReply =>
      page(request, context, {
        watermark: watermark(context, POOLS_LAG_BLOCKS),
        rows: () => indexed.filter(({ token0, token1 }) => !token || [token0.address, token1.address].includes(token)),
        sortKeyOf: ({ createdBlock }) => [createdBlock, 0],
        item: (pool) => poolItem(pool, readings),
      });
    const token = request.query.get('token');
    return token === null ? holding() : withAddress(token, holding);
  }

  function tokens(request: SandboxRequest): SandboxReply {
    const q = request.query.get('q')?.trim().toLowerCase();
    const listed = pooledTokens.filter(({ address }) => address !== ZERO_ADDRESS || readings.nativeToken === 'listed');
    const found = listed.filter((token) => !q || token.address === q || isLike(token, q));
    return withLimit(request, [200, 1000], (limit) => ({
      body: { ...watermark(context, POOLS_LAG_BLOCKS), items: found.slice(0, limit).map(tokenItem), limit },
    }));
  }

  function swaps(
    request: SandboxRequest,
    raw: boolean,
    read: (before: LogPosition) => Iterable<WorldSwap>,
  ): SandboxReply {
    return page(request, context, {
      watermark: watermark(context, 0),
      rows: ([blockNumber, logIndex]) => read({ blockNumber, logIndex }),
      sortKeyOf: ({ blockNumber, logIndex }) => [blockNumber, logIndex],
      item: (swap) => swapItem(swap, raw, readings),
    });
  }

  function poolSwaps(request: SandboxRequest): SandboxReply {
    const id = request.params.id?.toLowerCase() ?? '';
    if (!/^0x[\da-f]{64}$/.test(id)) return badRequest('Invalid pool_id');
    const pool = indexed.find(({ address }) => address === id);
    if (!pool && readings.unknownPool === '404') return { status: 404, body: { detail: 'Pool not found' } };
    const raw = request.query.get('include_raw') === 'true';
    return swaps(request, raw, (before) => (pool ? world.poolSwaps(pool, before) : []));
  }

  function accountSwaps(request: SandboxRequest): SandboxReply {
    if ((request.query.get('protocol') ?? 'uniswap_v4') !== 'uniswap_v4') return badRequest('Unsupported protocol');
    return withAddress(request.params.address, (address) =>
      swaps(request, true, (before) => world.accountSwaps(address, before)),
    );
  }

  function positions(request: SandboxRequest): SandboxReply {
    const matchedBy = isOlderHost(readings) ? 'initiator' : 'owner';
    return withAddress(request.params.address, (address) =>
      page(request, context, {
        watermark: watermark(context, POSITIONS_LAG_BLOCKS),
        rows: () => world.positions.filter((position) => position[matchedBy] === address),
        sortKeyOf: ({ createdBlock, tokenId }) => [createdBlock, Number(tokenId)],
        item: (position) => positionItem(position, context),
      }),
    );
  }

  function fees({ params }: SandboxRequest): SandboxReply {
    const form = readings.positionFees ?? (isOlderHost(readings) ? 'flat' : 'unmounted');
    const position = world.positions.find((candidate) => positionId(candidate, context) === params.id);
    if (!position || form === 'unmounted') return NOT_FOUND;
    const item = {
      liquidity: String(position.liquidity),
      fees_earned0_total: String(position.fees0Raw),
      fees_earned1_total: String(position.fees1Raw),
    };
    return { body: { ...watermark(context, POSITIONS_LAG_BLOCKS), ...(form === 'wrapped' ? { item } : item) } };
  }

  function layout(older: boolean, prefix: string, accounts: string): [string, Handler][] {
    const handlers: Record<string, Handler> = {
      '/pools': pools,
      '/pools/:id/swaps': poolSwaps,
      '/tokens': tokens,
      [`${accounts}/:address/swaps`]: accountSwaps,
      [`${accounts}/:address/positions`]: positions,
      '/positions/:id/fees': fees,
    };
    return Object.entries(handlers).map(([path, handler]) => [
      `GET ${prefix}${path}`,
      (request) => (isOlderHost(readings) === older ? handler(request) : NOT_FOUND),
    ]);
  }

  const { slug, name, explorerUrl } = ETHEREUM;
  const chain = { chain_id: 1, slug, name, native_currency: 'ETH', explorer_base_url: explorerUrl, is_testnet: false };
  return Object.fromEntries([
    ['GET /chains', () => ({ body: { items: [chain] } })],
    ...layout(false, '/uniswap-v4', '/accounts'),
    ...layout(true, '', '/wallets'),
  ]);
}
