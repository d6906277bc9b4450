import type { ArgBuilder, ArgumentRef } from '@pothos/core';
import type { Decimal } from '../../domain/decimal.ts';
import { badInput } from '../../domain/errors.ts';
import type { TokenTrading } from '../../sources/shared/capabilities/onchain.ts';
import type { Types } from '../connection.ts';
import { type Maybe, parseMinimum } from '../onchain/list-input.ts';

interface TradingArguments {
  readonly minSwapCount?: Maybe<number>;
  readonly minSwapVolumeUsd?: Maybe<Decimal>;
  readonly ascending?: Maybe<boolean>;
}

type ArgumentRefs = { [Name in keyof Required<TradingArguments>]: ArgumentRef<Types, TradingArguments[Name]> };

/** Read them with `parseTrading`. */
export function tradingArguments(arg: ArgBuilder<Types>): ArgumentRefs {
  return {
    minSwapCount: arg.int({ description: 'hydric only. Just the tokens that have been swapped more often than this.' }),
    minSwapVolumeUsd: arg({
      type: 'Decimal',
      description: 'hydric only. Just the tokens whose swaps add up to more than this, in US dollars.',
    }),
    ascending: arg.boolean({ description: 'hydric only. The least liquidity first.' }),
  };
}

/** Undefined if none of them has an effect. */
export function parseTrading(args: TradingArguments): TokenTrading | undefined {
  if ((args.minSwapCount ?? 0) < 0) throw badInput('`minSwapCount` must not be negative.');
  const trading = {
    minSwapCount: args.minSwapCount || undefined,
    minSwapVolumeUsd: parseMinimum('minSwapVolumeUsd', args.minSwapVolumeUsd),
    ascending: args.ascending || undefined,
  };
  return Object.values(trading).some((value) => value !== undefined) ? trading : undefined;
}
