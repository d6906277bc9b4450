import type { Decimal } from '../../../../src/domain/decimal.ts';
import type { ErrorCode } from '../../../../src/domain/errors.ts';
import type { Grid, Interval } from '../../../../src/domain/grid.ts';
import type { SourceName } from '../../../../src/domain/source-name.ts';
import type { TimeRange } from '../../../../src/domain/time.ts';
import type { SandboxReply } from '../../../../src/sandbox/vendor.ts';
import type { World } from '../../../../src/sandbox/world/world.ts';

type Quantity = 'open' | 'high' | 'low' | 'close' | 'volume' | 'quoteVolume';

/** A quantity that is null must be null in the answer. One that is left out is not compared. */
export type TrueCandle = { openTimeMs: number; trades?: number | null } & Partial<Record<Quantity, Decimal | null>>;

export interface Subject {
  market: string | ((world: World) => string);
  /** The candles that open in the range as of now, oldest first, worked out from the world and not by the gateway. */
  truth(world: World, grid: Grid, range: TimeRange): TrueCandle[];
}

/** What the conformance suite needs to know about one candle source. */
export interface SourceDescription extends Subject {
  title: string;
  /** The source that must answer. */
  source: SourceName;
  /** The sources that run. Default: only that one. */
  sources?: SourceName[];
  readings?: Record<string, string>;
  env?: Record<string, string>;

  /** One of the source's own intervals. Most tests read its last 45 periods, of which at least 12 need a candle. */
  interval: Interval;
  /** An interval that has to be rolled up, or more than one. */
  rolledUp: Interval | Interval[];
  /** More periods of `interval` than one vendor reply holds, if history reaches that far. At most 5,000. */
  longPeriods: number;
  /** False for a source that reports a period only once it is over. */
  forming?: boolean;
  /** Whether live updates come over a socket. */
  socket: boolean;
  /** A market that has periods without a row, under these further readings. */
  sparse?: Subject & { readings?: Record<string, string> };

  /** The replies that candles are made from. */
  replies: {
    /** Part of their request's path. */
    path: string;
    /** The body with its list of rows passed through `edit`. */
    editRows(body, edit: (rows: unknown[]) => unknown[]): unknown;
    /** A time inside the period that the row belongs to. */
    timeMsOf(row): number;
  };
  /** Each error that the vendor documents for that route. */
  errors: { title: string; reply: SandboxReply; code: ErrorCode; retryAfterSeconds?: number }[];
}
