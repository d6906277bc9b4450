import { z } from 'zod';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { DAY_MS, formatTime, HOUR_MS, parseTime, type TimeRange } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import { type BarRow, type DecodedBars, decodeBars } from '../shared/bar-rows.ts';
import type { CandleCapabilities, CandleSeries } from '../shared/capabilities/candles.ts';
import { decimal, decode } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import type { Pool } from './pool-shape.ts';
import type { Rows } from './rows.ts';
import { aboutToken } from './token-markets.ts';

/** `15m` and `4h` are accepted too, but the indexer is not known to produce them, so they are rolled up. */
const INTERVAL_NAMES: Partial<Record<Interval, string>> = { MINUTE_5: '5m', HOUR_1: '1h', DAY_1: '24h' };
/** Any cap on rows is not public, so a window stays well under a likely one. */
const PAGE_SIZE = 400;
/** The indexer is known to cover this much. What is older may or may not have been backfilled. */
export const COVERED_MS = 7 * DAY_MS;

/** How the vendor fills a period without swaps is not public, and zero is no price. */
const price = decimal.nullable().transform((value) => (value === ZERO ? null : value));
const Timed = z.object({
  timestamp: z.union([z.string(), z.number()]).transform(parseTime).pipe(z.number('expected a time')),
});
const Row = Timed.extend({
  open: price,
  high: price,
  low: price,
  close: price,
  volume: decimal.nullish(),
  volumeUsd: decimal.nullish(),
});
const SCHEMAS = { row: Row.transform(toBar), openTimeMs: Timed.transform(({ timestamp }) => timestamp) };

function toBar({ timestamp, volume = null, volumeUsd = null, ...prices }: z.output<typeof Row>): BarRow {
  const { low, high } = prices;
  // The volume of an odd row stays, since that is what shows it to be odd.
  const isOdd = !low || !high || volume?.startsWith('-');
  const isKept = isOdd || (volume && volumeUsd && isWholeTokens(volume, volumeUsd, low, high));
  return { ...prices, openTimeMs: timestamp, volume: isKept ? volume : null, quoteVolume: volumeUsd, trades: null };
}

/** The unit of `volume` is not public. It is whole tokens if it comes to `volumeUsd` at the bar's own prices. */
function isWholeTokens(volume: Decimal, volumeUsd: Decimal, low: Decimal, high: Decimal): boolean {
  const [tokens, usd] = [Number(volume), Number(volumeUsd)];
  return usd >= 0.9 * tokens * Number(low) && usd <= 1.1 * tokens * Number(high);
}

/** A token's prices, from one pool or from those that the vendor chooses. */
interface Subject {
  readonly token: OnchainRef;
  readonly poolAddress?: string;
}

function unknown(kind: 'token' | 'pool', { chain, address }: OnchainRef): GatewayError {
  const message = `Token Aggregation does not know the ${kind} ${address} on ${chain.name}. Check the address.`;
  return new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
}

export function createCandles(
  api: Api,
  pools: Rows<Pool>,
  clock: VendorClock,
): Pick<CandleCapabilities, 'tokenCandles' | 'poolCandles'> {
  const read = api.find<Subject & { interval: Interval; range: TimeRange }, DecodedBars>({
    // Whether the bounds are inclusive is not public, so the range starts a period early.
    request: ({ token, poolAddress, interval, range }) =>
      aboutToken(token, '/ohlcv', {
        interval: INTERVAL_NAMES[interval],
        from: formatTime(floorToGrid(GRIDS[interval], range.fromMs, -1)),
        to: formatTime(range.toMs),
        poolAddress,
        refresh: 1,
      }),
    lifetimeMs: 0,
    read: (body) => decodeBars(SOURCE, SCHEMAS, decode(SOURCE, z.object({ data: z.array(z.unknown()) }), body).data),
  });

  function seriesOf(id: string, findSubject: (call: Call) => Promise<Subject>): CandleSeries {
    return {
      source: SOURCE,
      id,
      intervals: ['MINUTE_5', 'HOUR_1', 'DAY_1'],
      pageSize: () => PAGE_SIZE,
      startsAtMs: Date.UTC(2021, 0, 1),
      closeGraceMs: 45_000,
      settleMs: HOUR_MS,
      refreshMs: 30_000,
      async fetch(interval, range, call) {
        const subject = await findSubject(call);
        const { value, provenance } = await read({ ...subject, interval, range }, call);
        if (value === null) throw unknown('token', subject.token);
        const grid = GRIDS[interval];
        const knownFromMs = [...value.bars, ...value.oddRows].reduce(
          (ms, { openTimeMs = ms }) => Math.min(ms, floorToGrid(grid, openTimeMs)),
          ceilToGrid(grid, clock.bounds().latestMs - COVERED_MS),
        );
        const knownFromReason = 'it is only known to keep seven days';
        return { provenance, value: knownFromMs > range.fromMs ? { ...value, knownFromMs, knownFromReason } : value };
      },
    };
  }

  return {
    tokenCandles: (token) => (isIndexed(token.chain) ? seriesOf(refKey(token), async () => ({ token })) : null),
    poolCandles(pool, side) {
      if (!isIndexed(pool.chain)) return null;
      return seriesOf(`${refKey(pool)}:${side}`, async (call) => {
        const { value } = await pools.fetch(pool, call);
        if (!value) throw unknown('pool', pool);
        const { address } = side === 'base' ? value.token0 : value.token1;
        return { token: { chain: pool.chain, address }, poolAddress: pool.address };
      });
    },
  };
}
