import type { Call } from '../../domain/call.ts';
import { GatewayError, isUpstreamError } from '../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import { absent, type Probe, type ProbeResult, proved, provedBy } from '../probe.ts';
import { provedByBars } from '../shared/bar-probe.ts';
import type { Tracking } from '../shared/capabilities/tracking.ts';
import { finds, KNOWN_POOL, KNOWN_TOKEN } from '../shared/coingecko/probe-subjects.ts';
import { LIST_PAGE_SIZE } from './admin-shapes.ts';
import type { Market } from './market.ts';
import { type SeriesId, seriesIdOf } from './naming.ts';
import { KNOWN_SERIES, type OhlcvReader, type PrefixCheck } from './ohlcv.ts';
import { type CandleSocket, probeSocket } from './socket.ts';

const MAX_POOLS_TRIED = 3;
const HOURS_READ = 7 * 24;

interface Parts {
  readonly market: Market;
  readonly tracking: Tracking;
  readonly readOhlcv: OhlcvReader;
  readonly checkPrefix: PrefixCheck;
  readonly socket: CandleSocket | undefined;
  readonly vendorClock: VendorClock;
}

export function createProbes({ market, tracking, readOhlcv, checkPrefix, socket, vendorClock }: Parts): Probe[] {
  const firstPage = (call: Call): ReturnType<Tracking['pools']['page']> =>
    tracking.pools.page(null, null, LIST_PAGE_SIZE, call);

  /** Only a pool that K-Line collects has rows. Without its list, a well-known pool is the best guess. */
  async function collectedSeries(call: Call): Promise<SeriesId[]> {
    try {
      return (await firstPage(call)).value.rows.flatMap(({ pool, side, active, chainId }) =>
        pool && active && chainId !== undefined ? [seriesIdOf(pool, side, chainId)] : [],
      );
    } catch (error) {
      if (isUpstreamError(error)) return [];
      throw error;
    }
  }

  async function probeCandles(call: Call): Promise<ProbeResult> {
    const whyNone = 'no pool that was tried has a candle in the last week; register and activate one';
    for (const series of [...(await collectedSeries(call)).slice(0, MAX_POOLS_TRIED), KNOWN_SERIES]) {
      const toMs = floorToGrid(GRIDS.HOUR_1, vendorClock.now(), 1);
      const range = { fromMs: floorToGrid(GRIDS.HOUR_1, toMs, -HOURS_READ), toMs };
      try {
        const result = provedByBars((await readOhlcv({ series, interval: 'HOUR_1', range }, call)).value, 'HOUR_1');
        if (result.verdict === 'pass') return result;
      } catch (error) {
        if (!(error instanceof GatewayError) || error.code !== 'UNKNOWN_MARKET') throw error;
      }
    }
    return provedBy(null, whyNone);
  }

  /** The API reference has none of the operator routes, and candles and market data work without them. */
  function optional(name: string, run: (call: Call) => Promise<ProbeResult>): Probe {
    return {
      name,
      async run(call) {
        try {
          return await run(call);
        } catch (error) {
          if (!(error instanceof GatewayError) || error.code !== 'UPSTREAM_DENIED') throw error;
          // A wrong key is refused here too.
          await checkPrefix(call);
          return absent('this deployment does not expose the route, and candles do not need it');
        }
      },
    };
  }

  const probeLive = async (live: CandleSocket, call: Call): Promise<ProbeResult> => {
    await probeSocket(live, KNOWN_SERIES, call);
    return proved('a subscription was acknowledged');
  };

  return [
    { name: 'candles', run: probeCandles },
    ...(socket ? [{ name: 'candle socket', run: (call: Call) => probeLive(socket, call) }] : []),
    finds('pool', (call) => market.poolLookup.load([KNOWN_POOL], call)),
    {
      name: 'top holders',
      run: async (call) => provedBy((await market.topHolders.load(KNOWN_TOKEN, call)).value?.holders, 'USDC has none'),
    },
    finds('coin', (call) => market.coin.load(KNOWN_TOKEN, call)),
    optional('tracked pools', async (call) => provedBy((await firstPage(call)).value.rows, 'no pool is registered')),
    optional('health', async (call) => provedBy(await tracking.health(call))),
    optional('ingester status', async (call) => provedBy(await tracking.ingester(call))),
    optional('hub status', async (call) => provedBy(await tracking.hub(call))),
  ];
}
