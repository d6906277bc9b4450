import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { DAY_MS } from '../../domain/time.ts';
import { MEANINGS } from '../../upstream/error-table.ts';
import { absent, type Probe, type ProbeResult, provedBy } from '../probe.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import { finds, KNOWN_POOL, KNOWN_TOKEN, lists } from '../shared/coingecko/probe-subjects.ts';
import type { Capabilities } from '../source.ts';

interface Parts {
  readonly poolsByAddress: Lookup<PoolFacts>;
  readonly tokensByAddress: Lookup<TokenFacts>;
  readonly priceChanges: Lookup<TokenFacts>;
  readonly pools: Capabilities['pools'];
  readonly tokens: Capabilities['tokens'];
  readonly swaps: Capabilities['poolSwaps'];
  readonly candles: Capabilities['poolCandles'];
  readonly profile: Capabilities['tokenProfile'];
  readonly holders: Capabilities['topHolders'] | undefined;
}

/** The Basic plan is a paid one that lacks them. */
async function probeHolders(holders: Parts['holders'], call: Call): Promise<ProbeResult> {
  if (!holders) return absent('it needs a paid plan');
  try {
    return provedBy((await holders.load(KNOWN_TOKEN, call)).value?.holders);
  } catch (error) {
    if (error instanceof GatewayError && error.message.includes(MEANINGS.notInPlan.cause))
      return absent('this plan lacks it');
    throw error;
  }
}

export function probesOf(parts: Parts, clock: Clock): Probe[] {
  const { chain } = KNOWN_POOL;

  async function probeCandles(call: Call): Promise<ProbeResult> {
    const toMs = floorToGrid(GRIDS.DAY_1, clock.now());
    const window = await parts.candles(KNOWN_POOL, 'base')?.fetch('DAY_1', { fromMs: toMs - DAY_MS, toMs }, call);
    return provedBy(window?.value.bars);
  }

  return [
    finds('pool', (call) => parts.poolsByAddress.load([KNOWN_POOL], call)),
    finds('token', (call) => parts.tokensByAddress.load([KNOWN_TOKEN], call)),
    finds('price change', (call) => parts.priceChanges.load([KNOWN_TOKEN], call)),
    // A protocol's list reads the exchanges too, and the keyless plan has only ten calls a minute.
    lists('pool list', (call) => parts.pools.page({ chain, protocols: ['uniswap-v3'] }, null, 1, call)),
    lists('search', (call) => parts.tokens.page({ search: 'USDC' }, null, 1, call)),
    lists('swaps', (call) => parts.swaps.page(KNOWN_POOL, null, 1, call)),
    { name: 'candles', run: probeCandles },
    finds('token profile', (call) => parts.profile.load(KNOWN_TOKEN, call)),
    { name: 'top holders', run: (call) => probeHolders(parts.holders, call) },
  ];
}
