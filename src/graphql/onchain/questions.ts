import { valueFromASTUntyped } from 'graphql';
import { type PoolFacts, STATS_FACTS, STATS_WINDOWS, type TokenFacts } from '../../domain/onchain.ts';
import type { Fact, Question } from '../../onchain/entities/routes.ts';
import { PRICE_QUESTION } from '../../onchain/pool-state.ts';
import { POOL_FIELD_ORDER, TOKEN_FIELD_ORDER } from '../../sources/onchain-order.ts';
import { fromAwaitedFields } from './selection.ts';

// What the selected fields of a pool or token will ask. A root field has to learn whether the entity exists, and asking
// these questions tells it without a request of its own. They save requests and never change an answer.

/** The fields of `Pool` that are not named after their fact. */
const POOL_QUESTIONS = new Map<string, Question<PoolFacts>>([
  ['price', PRICE_QUESTION],
  ['createdAt', ['createdAtMs']],
  ['token0PriceUsd', ['priceUsd0']],
  ['token1PriceUsd', ['priceUsd1']],
  ['token0PriceNative', ['priceNative0']],
  ['token1PriceNative', ['priceNative1']],
  ['tokens', ['token0']],
  ['baseToken', ['baseSide']],
  ['quoteToken', ['baseSide']],
]);

function isFact<Facts>(order: Readonly<Record<Fact<Facts>, unknown>>, name: PropertyKey): name is Fact<Facts> {
  return Object.hasOwn(order, name);
}

export const poolQuestions = fromAwaitedFields('Pool', (fields, variables) =>
  fields.flatMap((field): Question<PoolFacts>[] => {
    const name = field.name.value;
    if (name === 'stats') {
      const [argument] = field.arguments ?? [];
      const given = argument && valueFromASTUntyped(argument.value, variables);
      return [[STATS_FACTS[STATS_WINDOWS.find((window) => window === given) ?? 'DAY_1']]];
    }
    const question = POOL_QUESTIONS.get(name) ?? (isFact<PoolFacts>(POOL_FIELD_ORDER, name) && [name]);
    return question ? [question] : [];
  }),
);

export const tokenQuestions = fromAwaitedFields('Token', (fields) =>
  fields.flatMap(({ name }): Question<TokenFacts>[] => {
    const fact = name.value === 'lastTradeAt' ? 'lastTradeAtMs' : name.value;
    return isFact<TokenFacts>(TOKEN_FIELD_ORDER, fact) ? [[fact]] : [];
  }),
);
