import type { GraphQLSchema } from 'graphql';
import { builder } from './builder.ts';
import { adviseOnIntervals } from './markets/interval-advice.ts';
import './scalars.ts';
import './node.ts';
import './source-status.ts';
import './candles/index.ts';
import './markets/index.ts';
import './onchain/chain.ts';
import './pools/index.ts';
import './positions/index.ts';
import './swaps/index.ts';
import './tokens/index.ts';
import './vendor/index.ts';

export function buildSchema(): GraphQLSchema {
  return adviseOnIntervals(builder.toSchema());
}

export const schema: GraphQLSchema = buildSchema();
