/** A period's trading. Prices are floats until they are published; quantities are whole numbers, so they add up. */
export interface Span {
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
  readonly lots: number;
  readonly quoteLots: number;
  readonly trades: number;
}

export function joinSpans(first: Span | null, second: Span | null): Span | null {
  if (!first || !second) return first ?? second;
  return {
    open: first.open,
    high: Math.max(first.high, second.high),
    low: Math.min(first.low, second.low),
    close: second.close,
    lots: first.lots + second.lots,
    quoteLots: first.quoteLots + second.quoteLots,
    trades: first.trades + second.trades,
  };
}

/**
 * Invents the parts of a span, such that joining them gives the span back exactly. Working from the day down, and not
 * from the trades up, lets any candle of any interval be computed in a few steps.
 *
 * Every part gets at least `leastEach` of each quantity, so that it can be split again.
 */
export function splitSpan(whole: Span, count: number, leastEach: number, random: () => number): Span[] {
  const step = (whole.high - whole.low) / Math.sqrt(count);
  const walk = [0];
  for (let i = 0, level = 0; i < count; i++) {
    level += (random() + random() - 1) * step * 1.6;
    walk.push(level);
  }
  const pull = whole.close - whole.open - (walk[count] ?? 0);
  const path = walk.map((level, i) => (i === count ? whole.close : whole.open + level + (pull * i) / count));

  const drafts = path.slice(1).map((close, i) => {
    const open = path[i] ?? close;
    const wick = (): number => step * (0.02 + 0.5 * random() ** 2);
    const weight = 0.3 + random() ** 2 + (step && Math.abs(close - open) / step);
    return { open, close, high: Math.max(open, close) + wick(), low: Math.min(open, close) - wick(), weight };
  });

  const stretch = stretching(
    whole,
    Math.max(...drafts.map(({ high }) => high)),
    Math.min(...drafts.map(({ low }) => low)),
  );
  const weights = drafts.map(({ weight }) => weight);
  const lots = share(whole.lots, weights, leastEach);
  const trades = share(whole.trades, weights, leastEach);
  const turnover = drafts.map(({ weight, open, close }) => weight * (stretch(open) + stretch(close)));
  const quoteLots = share(whole.quoteLots, turnover, leastEach);

  return drafts.map((draft, i) => ({
    open: stretch(draft.open),
    high: stretch(draft.high),
    low: stretch(draft.low),
    close: stretch(draft.close),
    lots: lots[i] ?? 0,
    quoteLots: quoteLots[i] ?? 0,
    trades: trades[i] ?? 0,
  }));
}

/** Stretches what lies outside the body, keeping order, until the draft's extremes are the span's. */
function stretching(whole: Span, draftHigh: number, draftLow: number): (price: number) => number {
  const top = Math.max(whole.open, whole.close);
  const bottom = Math.min(whole.open, whole.close);
  return (price) => {
    if (price > top) return Math.max(top, whole.high - ((whole.high - top) * (draftHigh - price)) / (draftHigh - top));
    if (price >= bottom) return price;
    return Math.min(bottom, whole.low + ((bottom - whole.low) * (price - draftLow)) / (bottom - draftLow));
  };
}

function share(total: number, weights: readonly number[], leastEach: number): number[] {
  const spare = total - leastEach * weights.length;
  const sum = weights.reduce((a, b) => a + b);
  let running = 0;
  let given = 0;
  return weights.map((weight, i) => {
    running += weight;
    const due = i === weights.length - 1 ? spare : Math.floor((spare * running) / sum);
    const part = due - given;
    given = due;
    return leastEach + part;
  });
}
