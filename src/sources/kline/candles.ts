import { type OnchainRef, otherSpelling, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { INTERVALS } from '../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { CandleCapabilities, PoolSide } from '../shared/capabilities/candles.ts';
import { FIRST_CANDLE_MS } from '../shared/coingecko/bar.ts';
import { hasNetwork } from '../shared/coingecko/values.ts';
import type { CoverageReader } from './coverage.ts';
import { SOURCE } from './envelope.ts';
import { hasChainType, INTERVAL_NAMES, type SeriesId, type SeriesNamer, seriesIdOf, seriesKey } from './naming.ts';
import { MAX_PERIODS, type OhlcvReader } from './ohlcv.ts';
import type { Registrations } from './registrations.ts';
import type { CandleSocket } from './socket.ts';

const NATIVE_INTERVALS = INTERVALS.filter((interval) => INTERVAL_NAMES[interval]);

interface Parts {
  readonly nameSeries: SeriesNamer;
  readonly readOhlcv: OhlcvReader;
  readonly readCoverage: CoverageReader;
  readonly registrations: Registrations;
  readonly socket: CandleSocket | undefined;
}

export function poolCandles(parts: Parts): CandleCapabilities['poolCandles'] {
  const { nameSeries, readOhlcv, readCoverage, registrations, socket } = parts;

  /** For a chain whose id the operator has not given, or an address that may be registered with other padding. */
  async function findRegistered(pool: OnchainRef, side: PoolSide, call: Call): Promise<SeriesId> {
    const registration = await registrations.find(pool, side, call);
    const configured = nameSeries(pool, side);
    const chainId = configured?.chain_id ?? registration?.chainId;
    const address = registration && otherSpelling(pool) ? registration.address : pool.address;
    if (chainId !== undefined) return seriesIdOf({ ...pool, address }, side, chainId);
    const setting = `KLINE_CHAIN_IDS, as in ${pool.chain.slug}:101`;
    const message =
      registration === null
        ? `K-Line does not collect this side of the pool. To start it, set ${setting}, then use \`registerPool\` and \`activatePool\`.`
        : `K-Line's list of pools does not tell which chain id this pool is under. The operator must set ${setting}.`;
    throw new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
  }

  return (pool, side) => {
    // K-Line collects from CoinGecko, so it has no chain that CoinGecko lacks.
    if (!hasNetwork(pool) || !hasChainType(pool.chain)) return null;
    const configured = nameSeries(pool, side);
    const isCertain = configured !== null && otherSpelling(pool) === undefined;
    let named = isCertain ? configured : null;
    return {
      source: SOURCE,
      id: configured ? seriesKey(configured) : `${refKey(pool)}:${side}`,
      intervals: NATIVE_INTERVALS,
      pageSize: () => MAX_PERIODS,
      startsAtMs: FIRST_CANDLE_MS,
      closeGraceMs: 10 * SECOND_MS,
      settleMs: 5 * MINUTE_MS,
      refreshMs: 5 * SECOND_MS,
      coverageChanges: registrations.changes,
      async fetch(interval, range, call) {
        named = isCertain ? configured : await findRegistered(pool, side, call);
        const request = { series: named, interval, range };
        const answer = await readOhlcv(request, call);
        const { warnings, ...coverage } = await readCoverage(pool, request, answer.value, call);
        return { ...answer, warnings, value: { ...answer.value, ...coverage } };
      },
      ...(socket && {
        watch(interval, listener) {
          const name = INTERVAL_NAMES[interval];
          return name === undefined || !named ? null : socket.watch(named, name, listener);
        },
      }),
    };
  };
}
