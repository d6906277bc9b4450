import type { SourceBar } from '../../domain/candle.ts';
import { ceilToGrid, closeTimeOf, floorToGrid } from '../../domain/grid.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { intersect, isEmpty } from '../../domain/ranges.ts';
import { formatTime, MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleWindow } from '../../sources/shared/capabilities/candles.ts';
import { checkRows } from './checked-rows.ts';
import { type IntervalSeries, settledBefore, toCandle } from './interval-series.ts';
import { candlesIn, type Segment } from './segment.ts';

/** The least lifetimes of the recent past, and of the knowledge that a plan hides a range. */
const RECENT_LIFETIME_MS = 10 * SECOND_MS;
const CUT_LIFETIME_MS = MINUTE_MS;

const FOREVER = Number.POSITIVE_INFINITY;

/**
 * Checks one reply, and splits its window by how final each part is. All is judged by the vendor's clock, as of when
 * the request left. Only `nowMs` and the lifetimes are on ours.
 */
export function segmentsOfWindow(
  target: IntervalSeries,
  window: TimeRange,
  reply: Sourced<CandleWindow>,
  nowMs: number,
): Segment[] {
  const { series, grid, clock } = target;
  const { source, closeGraceMs } = series;
  const { value, provenance } = reply;
  const { knownFromMs, knownToMs = FOREVER, knownFromReason = 'its plan or retention ends there' } = value;
  const clockOffsetMs = clock.offsetMs();
  const fetchedAtMs = Math.min(provenance.fetchedAtMs, nowMs);
  const askedAtMs = fetchedAtMs + clockOffsetMs;
  const asOfMs = provenance.sourceTimeMs ?? askedAtMs;

  const cutToMs = knownFromMs === undefined ? -FOREVER : ceilToGrid(grid, knownFromMs);
  // A watermark inside the forming period is as current as one can be.
  const lagging = knownToMs < floorToGrid(grid, asOfMs);
  const indexedToMs = lagging ? floorToGrid(grid, knownToMs) : FOREVER;
  const overToMs = Math.min(floorToGrid(grid, asOfMs - closeGraceMs), indexedToMs);
  const lastingToMs = value.finalToMs === undefined ? FOREVER : floorToGrid(grid, Math.min(value.finalToMs, asOfMs));
  const finalToMs = Math.min(settledBefore(target, asOfMs), indexedToMs, lastingToMs);

  const explainsCut = ({ code }: Warning): boolean =>
    cutToMs > window.fromMs && (code === 'SCAN_LIMIT' || code === 'HISTORY_CUT');
  const ofCut = reply.warnings?.filter(explainsCut) ?? [];
  const warnings = reply.warnings?.filter((warning) => !explainsCut(warning)) ?? [];
  // Rows that were lost must not be remembered as periods without trades.
  const lossy = provenance.stale || warnings.some(({ code }) => code !== 'GAP' && code !== 'INEXACT');

  const { bars, rangeWarnings } = checkRows(target, window, value);
  const supersededToMs = Math.min(bars.at(-1)?.openTimeMs ?? 0, floorToGrid(grid, nowMs + clockOffsetMs), indexedToMs);
  const isClosed = ({ openTimeMs, closed }: SourceBar): boolean =>
    openTimeMs < finalToMs || (closed ?? openTimeMs < Math.max(overToMs, supersededToMs));
  const candles = bars.map((bar) => toCandle(target, bar, isClosed(bar)));

  const lasting = (lifetimeMs: number): number =>
    provenance.stale ? 0 : fetchedAtMs + Math.max(lifetimeMs, series.refreshMs);
  const changesAtMs = Math.min(
    closeTimeOf(grid, askedAtMs),
    closeTimeOf(grid, askedAtMs - closeGraceMs) + closeGraceMs,
  );

  const segments: Segment[] = [];
  function upTo(
    toMs: number,
    part: Pick<Segment, 'phase' | 'expiresAtMs'> & Partial<Segment>,
    own?: () => Warning[],
  ): void {
    const range = intersect(window, { fromMs: segments.at(-1)?.toMs ?? window.fromMs, toMs });
    if (isEmpty(range)) return;
    const rows = part.phase === 'cut' ? { candles: [] } : { candles: candlesIn(candles, range), rangeWarnings };
    const all = own ? [...warnings, ...own()] : warnings;
    segments.push({ ...range, ...part, ...rows, provenance, asOfMs, clockOffsetMs, warnings: all });
  }

  upTo(cutToMs, { phase: 'cut', expiresAtMs: lasting(CUT_LIFETIME_MS), resumesAtMs: cutToMs }, () => [
    ...ofCut,
    {
      code: 'HISTORY_CUT',
      source,
      message: `${source} gives no candles before ${formatTime(cutToMs)}: ${knownFromReason}.`,
    },
  ]);
  if (!lossy) upTo(finalToMs, { phase: 'settled', expiresAtMs: FOREVER });
  upTo(overToMs, { phase: 'recent', expiresAtMs: lasting(RECENT_LIFETIME_MS) });
  upTo(indexedToMs, { phase: 'forming', expiresAtMs: Math.min(lasting(0), changesAtMs - clockOffsetMs) });
  upTo(FOREVER, { phase: 'unindexed', expiresAtMs: lasting(0) }, () => [
    {
      code: 'NOT_INDEXED',
      source,
      message: `${source} has indexed only up to ${formatTime(knownToMs)}. Later candles are missing or unfinished.`,
    },
  ]);
  return segments;
}
