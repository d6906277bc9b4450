import { binance } from './binance/index.ts';
import { bybit } from './bybit/index.ts';
import { geckoterminal } from './geckoterminal/index.ts';
import { hydric } from './hydric/index.ts';
import { kline } from './kline/index.ts';
import { kucoin } from './kucoin/index.ts';
import { kwery } from './kwery/index.ts';
import { lpIntelligence } from './lp-intelligence/index.ts';
import { moxie } from './moxie/index.ts';
import { okx } from './okx/index.ts';
import { rpc } from './rpc/index.ts';
import type { SourceDefinition } from './source.ts';
import { tokenAggregation } from './token-aggregation/index.ts';
import { transfers } from './transfers/index.ts';

/** Where two sources offer the same series, the earlier one is asked first. */
export const SOURCE_DEFINITIONS: readonly SourceDefinition[] = [
  binance,
  bybit,
  kucoin,
  okx,
  kwery,
  moxie,
  kline,
  geckoterminal,
  hydric,
  lpIntelligence,
  tokenAggregation,
  transfers,
  rpc,
];
