import type { GraphQLSchema } from 'graphql';
import { builder } from './builder.ts';
import './scalars.ts';
import './node.ts';
import './source-status.ts';
import './candle-update.ts';
import './candles/index.ts';
import './catalog/index.ts';
import './networks/index.ts';
import './onchain/index.ts';
import './token-research/index.ts';
import './tracking/index.ts';
import './transfers/index.ts';

export const schema: GraphQLSchema = builder.toSchema();
