import type { Interval } from '../client/index.ts';
import { INTERVALS } from '../domain/grid.ts';
import { findInterval } from '../domain/typed-interval.ts';
import { byId, element, fill } from './dom.ts';

const INTERVAL_LABELS: ReadonlyMap<Interval, string> = new Map([
  ['SECOND_1', '1s'],
  ['MINUTE_1', '1m'],
  ['MINUTE_3', '3m'],
  ['MINUTE_5', '5m'],
  ['MINUTE_15', '15m'],
  ['MINUTE_30', '30m'],
  ['HOUR_1', '1h'],
  ['HOUR_2', '2h'],
  ['HOUR_4', '4h'],
  ['HOUR_6', '6h'],
  ['HOUR_8', '8h'],
  ['HOUR_12', '12h'],
  ['DAY_1', '1D'],
  ['WEEK_1', '1W'],
  ['MONTH_1', '1M'],
  ['YEAR_1', '1Y'],
]);

const DEFAULT_INTERVAL = 'MINUTE_1';

/** The interval that was typed, or else the next longer one on offer, with the reason in words. */
export function chooseInterval(
  typed: string | undefined,
  offered: readonly Interval[],
): { interval: Interval; problem?: string } {
  const wanted = typed === undefined ? DEFAULT_INTERVAL : findInterval(typed);
  const longer = INTERVALS.slice(INTERVALS.indexOf(wanted ?? DEFAULT_INTERVAL));
  const interval = longer.find((each) => offered.includes(each)) ?? offered.at(-1) ?? DEFAULT_INTERVAL;
  if (typed === undefined || interval === wanted) return { interval };
  const instead = `so the chart shows ${INTERVAL_LABELS.get(interval)}`;
  const problem = wanted
    ? `This market has no ${INTERVAL_LABELS.get(wanted)} interval, ${instead}.`
    : `The interval “${typed.slice(0, 40)}” is not known, ${instead}. Write one such as 5m, 4h, 1d or 1w.`;
  return { interval, problem };
}

/** Radio buttons, so that the arrow keys work without any code of ours. */
export function showIntervals(
  offered: readonly Interval[],
  current: Interval,
  onPick: (interval: Interval) => void,
): void {
  const group = byId('intervals');
  const hadFocus = group.contains(document.activeElement);
  const labels = offered.map((value) => {
    const input = element('input', {
      type: 'radio',
      name: 'interval',
      value,
      checked: value === current,
      onchange: () => onPick(value),
    });
    return element('label', {}, input, INTERVAL_LABELS.get(value));
  });
  fill(group, ...labels);
  const chosen = group.querySelector<HTMLInputElement>(':checked');
  if (hadFocus) chosen?.focus();
  // On a phone only some of them fit.
  group.scrollLeft = (chosen?.parentElement?.offsetLeft ?? 0) - group.clientWidth / 2;
}
