import type { SandboxVendor } from './vendor.ts';
import { binanceSandbox } from './vendors/binance/index.ts';
import { bybitSandbox } from './vendors/bybit/index.ts';
import { geckoterminalSandbox } from './vendors/geckoterminal/index.ts';
import { hydricSandbox } from './vendors/hydric/index.ts';
import { klineSandbox } from './vendors/kline/index.ts';
import { kucoinSandbox } from './vendors/kucoin/index.ts';
import { kwerySandbox } from './vendors/kwery/index.ts';
import { lpIntelligenceSandbox } from './vendors/lp-intelligence/index.ts';
import { moxieSandbox } from './vendors/moxie/index.ts';
import { okxSandbox } from './vendors/okx/index.ts';
import { rpcSandbox } from './vendors/rpc/index.ts';
import { tokenAggregationSandbox } from './vendors/token-aggregation/index.ts';
import { transfersSandbox } from './vendors/transfers/index.ts';

export const SANDBOX_VENDORS: readonly SandboxVendor[] = [
  binanceSandbox,
  bybitSandbox,
  kucoinSandbox,
  okxSandbox,
  kwerySandbox,
  moxieSandbox,
  klineSandbox,
  geckoterminalSandbox,
  hydricSandbox,
  lpIntelligenceSandbox,
  tokenAggregationSandbox,
  transfersSandbox,
  rpcSandbox,
];
