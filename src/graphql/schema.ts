import type { GraphQLSchema } from 'graphql';
import { builder } from './builder.ts';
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
import './vendor/hydric/index.ts';
import './vendor/kline/index.ts';
import './vendor/token-aggregation/index.ts';
import './vendor/transfers/index.ts';

export const schema: GraphQLSchema = builder.toSchema();
