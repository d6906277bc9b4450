import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { Interval } from '../../domain/grid.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { type Fetcher, type HttpClient, route } from '../../upstream/http.ts';
import { type DecodedBars, decodeBars } from '../shared/bar-rows.ts';
import type { PoolSide } from '../shared/capabilities/candles.ts';
import { BAR_SCHEMAS } from '../shared/coingecko/bar.ts';
import { createRespeller } from '../shared/coingecko/spelling.ts';
import { networkOf } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { isPastPlan, isUnknown, partlyInPlan, SOURCE } from './errors.ts';

export const TIMEFRAMES: Partial<Record<Interval, readonly [unit: string, aggregate: number]>> = {
  SECOND_1: ['second', 1],
  MINUTE_1: ['minute', 1],
  MINUTE_5: ['minute', 5],
  MINUTE_15: ['minute', 15],
  HOUR_1: ['hour', 1],
  HOUR_4: ['hour', 4],
  HOUR_12: ['hour', 12],
  DAY_1: ['day', 1],
};

const FIELDS = z
  .array(z.unknown())
  .transform(([open_time, open, high, low, close, volume]): unknown => ({ open_time, open, high, low, close, volume }));

const BAR = { row: FIELDS.pipe(BAR_SCHEMAS.row), openTimeMs: FIELDS.pipe(BAR_SCHEMAS.openTimeMs) };

const DOCUMENT = z.object({ data: z.object({ attributes: z.object({ ohlcv_list: z.array(z.unknown()) }) }) });

export interface OhlcvQuery {
  readonly pool: OnchainRef;
  readonly side: PoolSide;
  readonly interval: Interval;
  /** The row that opens at this very time may or may not come. Absent for the latest rows. */
  readonly beforeMs: number | undefined;
  readonly limit: number;
}

export interface OhlcvPage extends DecodedBars {
  /** How many rows the vendor sent, which tells whether its page was full. */
  readonly sent: number;
  /** Of every row whose time can be read, with or without prices. */
  readonly openTimesMs: readonly number[];
}

/** The newest rows up to a time. Null where the plan's history ends. */
export function ohlcvEndpoint(http: HttpClient, lifetimeMs = 0): Fetcher<OhlcvQuery, OhlcvPage | null> {
  const fetch = http.endpoint<OhlcvQuery, OhlcvPage | null>({
    lifetimeMs,
    request({ pool, side, interval, beforeMs, limit }) {
      const timeframe = TIMEFRAMES[interval];
      if (!timeframe) throw new RangeError(`GeckoTerminal has no ${interval} candles.`);
      const [unit, aggregate] = timeframe;
      const before = beforeMs === undefined ? undefined : Math.ceil(beforeMs / SECOND_MS);
      return {
        path: route`/networks/${networkOf(pool.chain)}/pools/${pool.address}/ohlcv/${unit}`,
        query: { aggregate, limit, before_timestamp: before, currency: 'usd', token: side },
      };
    },
    classify(reply) {
      if (isPastPlan(reply)) return 'answer';
      if (!isUnknown(reply) && reply.status !== 422) return partlyInPlan(reply);
      const message =
        reply.status === 422
          ? 'GeckoTerminal has no candles for this kind of pool, such as one of more than two tokens. Ask for a `token:` market.'
          : 'GeckoTerminal does not know this pool. Check the address and the chain.';
      return new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
    },
    decode(reply) {
      if (isPastPlan(reply)) return null;
      const rows = wire.decode(SOURCE, DOCUMENT, reply.body).data.attributes.ohlcv_list;
      const openTimesMs = rows.flatMap((row) => BAR.openTimeMs.safeParse(row).data ?? []);
      return { ...decodeBars(SOURCE, BAR, rows), sent: rows.length, openTimesMs };
    },
  });
  const respell = createRespeller();
  return (query, call) => respell(query.pool, (address) => fetch({ ...query, pool: { ...query.pool, address } }, call));
}
