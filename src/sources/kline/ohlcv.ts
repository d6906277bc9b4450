import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import { GRIDS, type Interval } from '../../domain/grid.ts';
import { HOUR_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { Fetcher, HttpClient } from '../../upstream/http.ts';
import type { DecodedBars } from '../shared/bar-rows.ts';
import { FIRST_CANDLE_MS } from '../shared/coingecko/bar.ts';
import { KNOWN_POOL } from '../shared/coingecko/probe-subjects.ts';
import { badResponse } from '../shared/wire.ts';
import { readBars } from './bars.ts';
import { answerOn, CODES, codeOf, SOURCE, unwrap } from './envelope.ts';
import { intervalName, type SeriesId, seriesIdOf } from './naming.ts';

const PATH = '/kline/ohlcv';
const MAX_ROWS = 5000;
/** Which rows survive `limit` is not known, so a window and the two rows around it must stay below it. */
export const MAX_PERIODS = MAX_ROWS - 3;

const ROWS = z.array(z.unknown());

/** The base side of a pool on Ethereum that every index has, though K-Line need not collect it. */
export const KNOWN_SERIES: SeriesId = seriesIdOf(KNOWN_POOL, 'base', 1);

export interface WindowRequest {
  readonly series: SeriesId;
  readonly interval: Interval;
  readonly range: TimeRange;
}

export type OhlcvReader = Fetcher<WindowRequest, DecodedBars>;

export function ohlcvReader(http: HttpClient): OhlcvReader {
  return http.endpoint<WindowRequest, DecodedBars>({
    request: ({ series, interval, range }) => ({
      path: PATH,
      query: {
        ...series,
        interval: intervalName(interval),
        // Either bound may be open or closed, so both lie one period outside the wanted open times.
        from: Math.max(0, range.fromMs - GRIDS[interval].lengthMs) / SECOND_MS,
        to: range.toMs / SECOND_MS,
        limit: MAX_ROWS,
      },
    }),
    decode(reply, { interval }) {
      const rows = unwrap(ROWS, reply);
      if (rows.length < MAX_ROWS) return readBars(rows, intervalName(interval));
      throw badResponse(SOURCE, 'more rows than the range has periods, so some may be cut off');
    },
  });
}

/** Rejects unless the base URL has the right prefix. */
export type PrefixCheck = (call: Call) => Promise<unknown>;

/** Asks the candle route, which every deployment has, and which has a code of its own for an unknown pool. */
export function prefixCheck(http: HttpClient): PrefixCheck {
  const from = FIRST_CANDLE_MS / SECOND_MS;
  const ask = http.endpoint<null, unknown>({
    request: () => ({ path: PATH, query: { ...KNOWN_SERIES, interval: '1d', from, to: from + 1, limit: 1 } }),
    classify: answerOn(CODES.unknownPool),
    decode: (reply) => (codeOf(reply) === CODES.unknownPool ? [] : unwrap(ROWS, reply)),
    lifetimeMs: HOUR_MS,
  });
  return (call) => ask(null, call);
}
