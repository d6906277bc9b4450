import type { ArgBuilder, ArgumentRef } from '@pothos/core';
import type { Decimal } from '../../domain/decimal.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { SwapSide as Side } from '../../domain/swap.ts';
import type { SwapCriteria } from '../../onchain/swaps/swap-filter.ts';
import type { Types } from '../connection.ts';
import { type Maybe, parseMinimum } from '../onchain/list-input.ts';
import { Source } from '../source.ts';
import { SwapSide } from './swap.ts';

// An alias, because Pothos asks for an index signature, which an interface lacks.
type SwapArguments = {
  source: ArgumentRef<Types, Maybe<SourceName>>;
  side: ArgumentRef<Types, Maybe<Side>>;
  minValueUsd: ArgumentRef<Types, Maybe<Decimal>>;
};

/** What the list and the subscription have in common. */
export function swapArguments(arg: ArgBuilder<Types>): SwapArguments {
  return {
    source: arg({ type: Source, description: 'Ask only this source.' }),
    side: arg({ type: SwapSide, description: 'Only buys, or only sells.' }),
    minValueUsd: arg({
      type: 'Decimal',
      description:
        'Only swaps whose `valueUsd` is at least this many US dollars. Those without one are left out, with an ' +
        '`INEXACT` warning.',
    }),
  };
}

export function parseCriteria({
  side,
  minValueUsd,
}: {
  side?: Maybe<Side>;
  minValueUsd?: Maybe<Decimal>;
}): SwapCriteria {
  return { side: side ?? undefined, minValueUsd: parseMinimum('minValueUsd', minValueUsd) };
}
