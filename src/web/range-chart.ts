import { svg } from './dom.ts';
import type { PoolDepthQuery } from './generated/operations.ts';

export type Depth = NonNullable<NonNullable<PoolDepthQuery['pool']>['depth']>;

interface Range {
  readonly tickLower: number;
  readonly tickUpper: number;
  readonly fullRange: boolean | null;
  /** The pool's present tick. */
  readonly tick: number | null;
  /** Draws falling ticks as rising prices. */
  readonly isInverted: boolean;
}

/** How many stretches of liquidity are read on each side of the price. */
export const DEPTH_AROUND = 200;
/** A full range is drawn from a quarter of the price to four times the price. */
const FULL_RANGE_TICKS = 13_863;
const HEIGHT = 40;

/** A position's range and the present price over the pool's liquidity. Ticks are a logarithmic scale of prices. */
export function rangeChart(range: Range, depth: Depth): SVGElement {
  const { tickLower, tickUpper, tick, fullRange, isInverted } = range;
  const [low, high] = fullRange
    ? [(tick ?? 0) - FULL_RANGE_TICKS, (tick ?? 0) + FULL_RANGE_TICKS]
    : [Math.min(tickLower, tick ?? tickLower), Math.max(tickUpper, tick ?? tickUpper)];
  const [from, to] = [low - (high - low) / 4, high + (high - low) / 4];

  function xOf(value: number): number {
    const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
    return 100 * (isInverted ? 1 - share : share);
  }
  function box(className: string, lower: number, upper: number, height = HEIGHT): SVGElement {
    const [x, width] = [Math.min(xOf(lower), xOf(upper)), Math.abs(xOf(upper) - xOf(lower))];
    return svg('rect', { class: className, x, width, y: HEIGHT - height, height });
  }

  const visible = depth.filter((stretch) => stretch.tickUpper > from && stretch.tickLower < to);
  const most = Math.max(1, ...visible.map(({ liquidity }) => Number(liquidity)));
  const bars = visible.map((stretch) =>
    box('depth', stretch.tickLower, stretch.tickUpper, (Number(stretch.liquidity) / most) * (HEIGHT - 4)),
  );
  // Where the reading stopped short, liquidity is unknown, which must not look like none.
  const [first, last] = [depth[0], depth.at(-1)];
  const below = depth.filter((stretch) => stretch.tickLower <= (tick ?? 0)).length;
  return svg(
    'svg',
    { class: 'range', viewBox: `0 0 100 ${HEIGHT}`, preserveAspectRatio: 'none', 'aria-hidden': 'true' },
    ...bars,
    first && below >= DEPTH_AROUND && box('unread', from, first.tickLower),
    last && depth.length - below >= DEPTH_AROUND - 1 && box('unread', last.tickUpper, to),
    box('band', tickLower, tickUpper),
    tick !== null && svg('line', { class: 'now', x1: xOf(tick), x2: xOf(tick), y1: 0, y2: HEIGHT }),
  );
}
