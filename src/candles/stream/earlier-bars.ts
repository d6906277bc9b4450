import type { Call } from '../../domain/call.ts';
import type { Bar, RangeWarning } from '../../domain/candle.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { Feed } from './feed.ts';
import type { ReconcilerChange } from './reconciler.ts';
import { type SeriesReader, tooFarBehind } from './series-reader.ts';

/**
 * A feed holds only unsettled bars. A rolled-up candle, or a change of source, needs those before them too, and these
 * come from history. Their gaps may still await confirmation.
 */
export interface EarlierBars {
  /** The open time of the first candle that is whole. */
  readonly fromMs: number;
  /** Keeps a change from settling the periods whose gaps are unconfirmed. */
  holdBack(change: ReconcilerChange): ReconcilerChange;
  isConfirmed(): boolean;
  /** Reads the unconfirmed periods again, and hands over the bars that have turned up. */
  confirm(call: Call, take: (change: ReconcilerChange) => void): Promise<void>;
}

/** Hands `start` the feed's state with the earlier bars in front, before the feed can change again. */
export async function withEarlierBars(
  feed: Feed,
  reader: SeriesReader,
  wanted: Interval,
  startMs: number | undefined,
  call: Call,
  start: (earlier: EarlierBars, state: ReconcilerChange) => void,
): Promise<void> {
  const grid = GRIDS[wanted];
  const firstMs = startMs ?? floorToGrid(grid, feed.state().settledToMs);
  // Without its beginning a rolled-up candle would be wrong, so a query leaves it out too.
  const isCut = reader.native.interval !== wanted && (await reader.hides(wanted, firstMs, call));
  const fromMs = isCut ? closeTimeOf(grid, firstMs) : firstMs;
  let bars: readonly Bar[] = [];
  let warnings: readonly RangeWarning[] = [];
  let unconfirmed: TimeRange | undefined;

  for (let nextMs = fromMs; nextMs < feed.state().settledToMs; ) {
    const reading = await reader.read({ fromMs: nextMs, toMs: feed.state().settledToMs }, call);
    const { toMs, knownToMs, settledToMs } = reading;
    if (knownToMs < toMs) throw tooFarBehind(reader.native.series);
    bars = bars.concat(reading.bars);
    warnings = warnings.concat(reading.warnings);
    if (settledToMs < toMs) unconfirmed = { fromMs: unconfirmed?.fromMs ?? settledToMs, toMs };
    nextMs = toMs;
  }

  const state = feed.state();
  const checked = { fromMs, toMs: Infinity, warnings: warnings.concat(state.checked?.warnings ?? []) };
  const known = new Set(unconfirmed ? bars.map(({ openTimeMs }) => openTimeMs) : []);
  start(
    { fromMs, ...watchGaps(feed, reader, unconfirmed, known) },
    { ...state, closed: bars.concat(state.closed), checked },
  );
}

function watchGaps(
  feed: Feed,
  reader: SeriesReader,
  range: TimeRange | undefined,
  known: Set<number>,
): Omit<EarlierBars, 'fromMs'> {
  let unconfirmed = range;
  return {
    holdBack: (change) =>
      unconfirmed ? { ...change, settledToMs: Math.min(change.settledToMs, unconfirmed.fromMs) } : change,
    isConfirmed: () => !unconfirmed,
    async confirm(call, take) {
      if (!unconfirmed) return;
      const reading = await reader.read(unconfirmed, call);
      const closed = reading.bars.filter(({ openTimeMs }) => !known.has(openTimeMs));
      for (const { openTimeMs } of closed) known.add(openTimeMs);
      if (reading.settledToMs >= reading.toMs) unconfirmed = undefined;
      take({ ...feed.state(), closed, checked: reading });
    },
  };
}
