import type { Decimal } from '../../domain/decimal.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { PositionFacts } from '../../domain/position.ts';
import { priceFromTick } from '../../domain/uniswap/prices.ts';
import { poolDecimals } from '../../onchain/pool-state.ts';
import type { Context } from '../context.ts';
import { readerOf } from '../onchain/reader.ts';

type Bound = 'tickLower' | 'tickUpper';

interface PriceField {
  readonly type: 'Decimal';
  readonly nullable: true;
  readonly description: string;
  resolve(range: Pick<PositionFacts, 'pool' | Bound>, args: object, context: Context): Eventually<Decimal | null>;
}

/** The options of a field that shows one bound of a range of ticks as a price. */
export function priceAtBound(bound: Bound): PriceField {
  return {
    type: 'Decimal',
    nullable: true,
    description: `Whole token1 per whole token0 at \`${bound}\`. Null if a token's decimals are unknown.`,
    resolve: (range, _, context) =>
      andThen(
        poolDecimals(readerOf(context), range.pool),
        (decimals) => decimals && priceFromTick(range[bound], ...decimals),
      ),
  };
}
