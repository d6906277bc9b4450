import type { z } from 'zod';
import type { Decimal } from '../../../domain/decimal.ts';
import type { Interval } from '../../../domain/grid.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { TimeRange } from '../../../domain/time.ts';
import type { Budget, HttpClient, Reply, UpstreamRequest, Usage } from '../../../upstream/http.ts';
import type { SourceEnvironment } from '../../source.ts';
import type { BarSchemas } from '../bar-rows.ts';
import type { Classify } from './errors.ts';
import type { StreamProtocol } from './stream/protocol.ts';
import type { TickerRow } from './ticker-fields.ts';

export interface Instrument {
  /** The exchange's id for the market. It cannot be split into base and quote. */
  readonly id: string;
  readonly base: string;
  readonly quote: string;
  readonly priceStep: Decimal | undefined;
  readonly active: boolean;
}

/** One market at one interval, in the exchange's own words. */
export interface SeriesName {
  readonly instrumentId: string;
  readonly interval: Interval;
  readonly intervalName: string;
}

export interface CandleRoute {
  /** The most rows in a reply. No window is wider, so it does not matter which end an exchange would cut. */
  readonly pageSize: number;
  /** A page size that the exchange used to have. A reply of just this many rows may have been cut. */
  readonly formerPageSize?: number;
  /** Asks for the bars that open in the range. */
  window(series: SeriesName, range: TimeRange, nowMs: number): UpstreamRequest;
  /** Asks for the newest bar before a time; each request is tried until one finds a bar. */
  newestBefore?(series: SeriesName, beforeMs: number, nowMs: number): UpstreamRequest[];
  readonly rows: z.ZodType<unknown[]>;
  readonly bar: BarSchemas;
  /** How long bars are kept, for the intervals where that is not for good. */
  readonly retentionMs?: Readonly<Partial<Record<Interval, number>>>;
}

export interface TickerRoute {
  /** The most markets that a request names. Absent where it names none, and the reply holds them all. */
  readonly batchSize?: number;
  request(ids: readonly string[]): UpstreamRequest;
  /** `timeMs` is that of the reply, for rows that have none of their own. */
  readonly reply: z.ZodType<{ rows: unknown[]; timeMs?: number }>;
  readonly row: z.ZodType<TickerRow>;
  /** Comes before the exchange's own, for a request that names its markets. */
  readonly classify?: Classify;
  readonly pushesLackBidAsk?: boolean;
}

/** All that sets one spot exchange apart from the others. `defineExchange` makes a source of it. */
export interface Exchange {
  readonly source: SourceName;
  readonly label: string;
  readonly baseUrl: string;
  readonly socketUrl: string;
  /** No candle is older. A market's first week or month is stamped before its first trade, so err early. */
  readonly startsAtMs: number;
  /** The exchange's names for those of its intervals that are known to lie on our grid. */
  readonly intervals: Readonly<Partial<Record<Interval, string>>>;
  readonly closeGraceMs: number;
  /** The id of a market that never rests, for the probes. */
  readonly busyInstrumentId: string;

  readonly budgets: readonly Budget[];
  /** Makes the reader of the exchange's own count. A limit that a reply states goes to `setBudget`. */
  createUsageReader?(setBudget: (budget: Budget) => void): (reply: Reply) => readonly Usage[];
  readonly classify: Classify;
  /** The field of a reply's body that holds the exchange's present time, in milliseconds. */
  readonly serverTimeField?: string;

  readonly instruments: {
    readonly request: UpstreamRequest;
    readonly rows: z.ZodType<unknown[]>;
    readonly row: z.ZodType<Instrument>;
  };
  readonly candles: CandleRoute;
  readonly tickers: TickerRoute;
  stream(socketUrl: string, http: HttpClient, environment: SourceEnvironment): StreamProtocol;
}
