import type { World, WorldToken } from '../../world/world.ts';
import { idOf, indexedTokens, refItem, tokenItem } from './items.ts';
import { chainsInQuery, Refusal, type Routes, supportedChain } from './protocol.ts';

const BASKETS: ReadonlyMap<string, { name: string; assets: readonly string[] }> = new Map([
  ['usd-stablecoins', { name: 'USD Stablecoins', assets: ['USDC', 'USDT', 'DAI'] }],
  ['eth-pegged-tokens', { name: 'ETH Pegged Tokens', assets: ['ETH'] }],
  ['btc-pegged-tokens', { name: 'BTC Pegged Tokens', assets: ['BTC'] }],
  ['hype-pegged-tokens', { name: 'HYPE Pegged Tokens', assets: [] }],
  ['monad-pegged-tokens', { name: 'MON Pegged Tokens', assets: [] }],
  ['xau-stablecoins', { name: 'Gold Stablecoins', assets: [] }],
  ['eur-stablecoins', { name: 'EUR Stablecoins', assets: [] }],
]);

export function basketMembers(world: World, basketId: string, chainIds: readonly number[]): WorldToken[] {
  const basket = BASKETS.get(basketId);
  if (basket)
    return world.tokens.filter((token) => basket.assets.includes(token.asset) && chainIds.includes(idOf(token)));
  throw new Refusal(400, 'INVALID_BASKET_ID', `No basket ${basketId}`, { basketId, supportedIds: [...BASKETS.keys()] });
}

export function basketRoutes(world: World): Routes {
  const indexed = indexedTokens(world);

  function item(id: string, chainIds: readonly number[]): object | undefined {
    const members = basketMembers(world, id, chainIds);
    if (members.length === 0) return undefined;
    const name = BASKETS.get(id)?.name;
    const described = members.filter((token) => indexed.includes(token));
    return {
      id,
      name,
      description: `${name} of the simulated market.`,
      logoUrl: `https://logos.example/${id}.png`,
      chainIds: [...new Set(members.map(idOf))],
      addresses: members.map(refItem),
      tokens: described.sort((a, b) => String(a.symbol).localeCompare(String(b.symbol), 'en')).map(tokenItem),
    };
  }

  function one(basketId: string, chainIds: readonly number[]): object {
    const basket = item(basketId, chainIds);
    if (basket) return { basket };
    throw new Refusal(404, 'TOKEN_BASKET_NOT_FOUND', 'The basket has no token there', { basketId, chainIds });
  }

  return {
    'GET /tokens/baskets'(request) {
      const ids = request.query.get('basketIds')?.split(',') ?? [...BASKETS.keys()];
      return { baskets: ids.flatMap((id) => item(id, chainsInQuery(request)) ?? []) };
    },
    'GET /tokens/baskets/:id': (request) => one(request.params.id ?? '', chainsInQuery(request)),
    'GET /tokens/baskets/:chain/:id': ({ params }) => one(params.id ?? '', [supportedChain(params.chain)]),
  };
}
