import { decimal, multiply, shiftPoint } from '../../../../domain/decimal.ts';
import { formatTime } from '../../../../domain/time.ts';
import type { VendorContext } from '../../../vendor.ts';
import type { World, WorldToken } from '../../../world/world.ts';
import { idOf } from './catalog.ts';
import { usdPrice } from './pool.ts';

const DEFAULT_HOLDERS = 10;

function holderAddress(world: World, token: WorldToken, rank: number): string {
  const digits = world.hex(40, 'holder', token.address, rank);
  // Hex digits other than zero are all base58 characters.
  return token.chain.evmChainId === null ? `Hd${digits.replaceAll('0', 'Z')}` : `0x${digits}`;
}

export function holdersDocument({ world, clock }: VendorContext, token: WorldToken, query: URLSearchParams): object {
  const ceiling = token.chain.slug === 'solana' ? 40 : 50;
  const asked = query.get('holders') === 'max' ? ceiling : Number(query.get('holders') ?? DEFAULT_HOLDERS);
  const price = usdPrice(world, token);

  const holders = Array.from({ length: Math.min(asked, ceiling) }, (_, i) => {
    const rank = i + 1;
    const address = holderAddress(world, token, rank);
    const percentage = decimal((12 / rank).toFixed(4));
    const amount = multiply(token.totalSupply, shiftPoint(percentage, -2));
    const value = price && multiply(amount, price);
    // The largest holder is a contract that never traded, so its figures are null.
    const traded = <T>(figure: T): T | null => (rank === 1 ? null : figure);
    return {
      rank,
      address,
      label: rank === 1 ? 'Treasury' : null,
      amount,
      percentage,
      value,
      explorer_url: `${token.chain.explorerUrl}/address/${address}`,
      ...(query.get('include_pnl_details') === 'true' && {
        average_buy_price_usd: traded(price && multiply(price, decimal('0.8'))),
        total_buy_count: traded(3 * rank),
        total_sell_count: traded(rank),
        unrealized_pnl_usd: traded(value && multiply(value, decimal('0.2'))),
        unrealized_pnl_percentage: traded('25.0'),
        realized_pnl_usd: traded(`${-125 * rank}.5`),
        realized_pnl_percentage: traded('-3.5'),
      }),
    };
  });
  const attributes = { last_updated_at: formatTime(clock.now()), holders };
  return { data: { id: idOf(token), type: 'top_holder', attributes } };
}
