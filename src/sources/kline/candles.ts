import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { SourceBar } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import { GRIDS, INTERVALS, type Interval } from '../../domain/grid.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { CandleCapabilities, CandleWindow } from '../shared/capabilities/candles.ts';
import { BAR_FIELDS, FIRST_CANDLE_MS, toBar } from '../shared/coingecko/bar.ts';
import { KNOWN_POOL } from '../shared/coingecko/probe-subjects.ts';
import { hasNetwork } from '../shared/coingecko/values.ts';
import { badResponse } from '../shared/wire.ts';
import { answerOn, CODES, codeOf, SOURCE, unwrap } from './envelope.ts';
import { feedKey, INTERVAL_NAMES, intervalName, type SeriesId, type SeriesNamer } from './naming.ts';
import type { CandleSocket } from './socket.ts';

const PATH = '/kline/ohlcv';
const MAX_ROWS = 5000;
/** Which rows survive `limit` is not known, so a window and the two rows around it must stay below it. */
const MAX_PERIODS = MAX_ROWS - 3;

const NATIVE_INTERVALS = INTERVALS.filter((interval) => INTERVAL_NAMES[interval]);

function readWindow(rows: readonly z.infer<typeof BAR_FIELDS>[]): CandleWindow {
  if (rows.length >= MAX_ROWS)
    throw badResponse(SOURCE, 'more rows than the range has periods, so some may be cut off');
  return { bars: rows.flatMap((row): SourceBar | [] => toBar(row) ?? []) };
}

export function poolCandles(
  http: HttpClient,
  nameSeries: SeriesNamer,
  socket: CandleSocket | undefined,
): CandleCapabilities['poolCandles'] {
  const fetchWindow = http.endpoint<{ feed: SeriesId; interval: Interval; range: TimeRange }, CandleWindow>({
    request: ({ feed, interval, range }) => ({
      path: PATH,
      query: {
        ...feed,
        interval: intervalName(interval),
        // Either bound may be open or closed, so both lie one period outside the wanted open times.
        from: Math.max(0, range.fromMs - GRIDS[interval].lengthMs) / SECOND_MS,
        to: range.toMs / SECOND_MS,
        limit: MAX_ROWS,
      },
    }),
    classify(reply) {
      if (codeOf(reply) !== CODES.unknownPool) return undefined;
      const message = 'K-Line does not track this side of the pool. An admin can add it with `registerPool`.';
      return new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
    },
    decode(reply, { interval }) {
      const row = BAR_FIELDS.extend({ interval: z.literal(intervalName(interval)).optional() });
      return readWindow(unwrap(z.array(row), reply));
    },
  });

  return (pool, side) => {
    // K-Line collects from CoinGecko, so it has no chain that CoinGecko lacks.
    const feed = hasNetwork(pool) ? nameSeries(pool, side) : null;
    if (!feed) return null;
    return {
      source: SOURCE,
      id: feedKey(feed),
      intervals: NATIVE_INTERVALS,
      pageSize: () => MAX_PERIODS,
      startsAtMs: FIRST_CANDLE_MS,
      closeGraceMs: 10 * SECOND_MS,
      settleMs: 5 * MINUTE_MS,
      refreshMs: 5 * SECOND_MS,
      fetch: (interval, range, call) => fetchWindow({ feed, interval, range }, call),
      ...(socket && {
        watch(interval, listener) {
          const name = INTERVAL_NAMES[interval];
          return name === undefined ? null : socket.watch(feed, name, listener);
        },
      }),
    };
  };
}

/** Rejects unless the base URL has the right prefix. */
export type PrefixCheck = (call: Call) => Promise<unknown>;

/** Asks the candle route, which every deployment has, and which has a code of its own for an unknown pool. */
export function prefixCheck(http: HttpClient, nameSeries: SeriesNamer): PrefixCheck {
  const from = FIRST_CANDLE_MS / SECOND_MS;
  const ask = http.endpoint<null, unknown>({
    request: () => ({
      path: PATH,
      query: { ...nameSeries(KNOWN_POOL, 'base'), interval: '1d', from, to: from + 1, limit: 1 },
    }),
    classify: answerOn(CODES.unknownPool),
    decode: (reply) => (codeOf(reply) === CODES.unknownPool ? [] : unwrap(z.array(BAR_FIELDS), reply)),
    lifetimeMs: HOUR_MS,
  });
  return (call) => ask(null, call);
}
