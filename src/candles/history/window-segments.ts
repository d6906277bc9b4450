import type { SourceBar } from '../../domain/candle.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, closeTimeOf, floorToGrid } from '../../domain/grid.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { intersect, isEmpty } from '../../domain/ranges.ts';
import { formatTime, MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleWindow } from '../../sources/shared/capabilities/candles.ts';
import { type IntervalSeries, settledBefore, toCandle } from './interval-series.ts';
import { candlesIn, type Segment } from './segment.ts';

/** The least lifetimes of the recent past, and of the knowledge that a plan hides a range. */
const RECENT_LIFETIME_MS = 10 * SECOND_MS;
const CUT_LIFETIME_MS = MINUTE_MS;

const FOREVER = Number.POSITIVE_INFINITY;

/** Checks one reply, and splits its window by how final each part is. All is judged as of when the request left. */
export function segmentsOfWindow(
  target: IntervalSeries,
  window: TimeRange,
  reply: Sourced<CandleWindow>,
  nowMs: number,
): Segment[] {
  const { series, grid } = target;
  const { value, provenance } = reply;
  const dropped = (value.oddRows ?? []).map(
    ({ problem }): Warning => ({
      code: 'ROWS_DROPPED',
      source: series.source,
      message: `Left out a row that ${problem}.`,
    }),
  );
  const warnings = [...(reply.warnings ?? []), ...dropped];
  const { fetchedAtMs } = provenance;
  const { knownFromMs, knownToMs = FOREVER } = value;

  const cutToMs = knownFromMs === undefined ? -FOREVER : ceilToGrid(grid, knownFromMs);
  // A watermark inside the forming period is as current as one can be.
  const lagging = knownToMs < floorToGrid(grid, fetchedAtMs);
  const indexedToMs = lagging ? floorToGrid(grid, knownToMs) : FOREVER;
  const overToMs = Math.min(floorToGrid(grid, fetchedAtMs - series.closeGraceMs), indexedToMs);
  const finalToMs = Math.min(settledBefore(target, fetchedAtMs), indexedToMs);
  // Rows that were lost must not be remembered as periods without trades.
  const lossy = provenance.stale || warnings.some(({ code }) => code !== 'GAP' && code !== 'INEXACT');

  const bars = checkedBars(target, value.bars);
  const supersededToMs = Math.min(bars.at(-1)?.openTimeMs ?? 0, floorToGrid(grid, nowMs), indexedToMs);
  const isClosed = ({ openTimeMs, closed }: SourceBar): boolean =>
    openTimeMs < finalToMs || (closed ?? openTimeMs < Math.max(overToMs, supersededToMs));
  const candles = sharingPrices(bars).map((bar) => toCandle(target, bar, isClosed(bar)));

  const lasting = (lifetimeMs: number): number =>
    provenance.stale ? 0 : fetchedAtMs + Math.max(lifetimeMs, series.refreshMs);
  const formingUntilMs = Math.min(
    lasting(0),
    closeTimeOf(grid, fetchedAtMs),
    closeTimeOf(grid, fetchedAtMs - series.closeGraceMs) + series.closeGraceMs,
  );

  const segments: Segment[] = [];
  function upTo(
    toMs: number,
    part: Pick<Segment, 'phase' | 'expiresAtMs'> & Partial<Segment>,
    own?: () => Warning,
  ): void {
    const range = intersect(window, { fromMs: segments.at(-1)?.toMs ?? window.fromMs, toMs });
    if (isEmpty(range)) return;
    const held = part.phase === 'cut' ? [] : candlesIn(candles, range);
    segments.push({ ...range, ...part, candles: held, provenance, warnings: own ? [...warnings, own()] : warnings });
  }

  const { source } = series;
  upTo(cutToMs, { phase: 'cut', expiresAtMs: lasting(CUT_LIFETIME_MS), resumesAtMs: cutToMs }, () => ({
    code: 'HISTORY_CUT',
    source,
    message: `${source} gives no candles before ${formatTime(cutToMs)}: its plan or retention ends there.`,
  }));
  if (!lossy) upTo(finalToMs, { phase: 'settled', expiresAtMs: FOREVER });
  upTo(overToMs, { phase: 'recent', expiresAtMs: lasting(RECENT_LIFETIME_MS) });
  upTo(indexedToMs, { phase: 'forming', expiresAtMs: formingUntilMs });
  upTo(FOREVER, { phase: 'unindexed', expiresAtMs: lasting(0) }, () => ({
    code: 'NOT_INDEXED',
    source,
    message: `${source} has indexed only up to ${formatTime(knownToMs)}. Later candles are missing or unfinished.`,
  }));
  return segments;
}

/** In order, and one per open time. */
function checkedBars({ grid, series, interval }: IntervalSeries, bars: readonly SourceBar[]): SourceBar[] {
  const stray = bars.find(({ openTimeMs }) => floorToGrid(grid, openTimeMs) !== openTimeMs);
  if (stray) {
    throw new GatewayError(
      'UPSTREAM_BAD_RESPONSE',
      `${series.source} sent a ${interval} candle that opens off the UTC grid, at ${stray.openTimeMs} in Unix ` +
        'milliseconds. The operator can check the source with `wickgate doctor`.',
      { source: series.source },
    );
  }

  // The sort is stable, so of two rows with one open time the first is kept.
  const sorted = bars.toSorted((a, b) => a.openTimeMs - b.openTimeMs);
  return sorted.filter(({ openTimeMs }, index) => sorted[index - 1]?.openTimeMs !== openTimeMs);
}

/** Neighbouring candles repeat the same few prices, and every copy of one would stay in the cache. */
function sharingPrices(bars: readonly SourceBar[]): SourceBar[] {
  const seen = new Map<Decimal, Decimal>();
  function shared(price: Decimal): Decimal {
    if (!seen.has(price)) seen.set(price, price);
    return seen.get(price) ?? price;
  }
  return bars.map((bar) => {
    const { open, high, low, close } = bar;
    return { ...bar, open: shared(open), high: shared(high), low: shared(low), close: shared(close) };
  });
}
