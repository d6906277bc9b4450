import type { Grid } from '../../domain/grid.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { Segment } from './segment.ts';

export type Direction = 'older' | 'newer';

/** The candles of one interval, as one query sees them: from one source, from several, or with gaps filled. */
export interface View {
  readonly grid: Grid;
  /** The periods that can hold a candle. */
  readonly lifespan: TimeRange;
  /** When, on our clock, the next period joins them. */
  readonly growsAtMs: number;
  /** The periods from the oldest trade that has been seen to the newest. May be empty. */
  tradingSpan(): TimeRange;
  /** How much time one upstream call covers. */
  readonly spanPerCallMs: number;
  read(range: TimeRange): Promise<Segment[]>;
  /**
   * Narrows `rest`, the part of a search that is still to do, by leaving out what is sure to be empty at its near end.
   * The search has found nothing in `searched`, which adjoins that end.
   */
  skipEmpty(rest: TimeRange, searched: TimeRange, direction: Direction): Promise<TimeRange>;
}
