import type { Interval } from '../client/index.ts';
import { byId, element, fill } from './dom.ts';

export const INTERVAL_LABELS: ReadonlyMap<Interval, string> = new Map([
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
  if (hadFocus) group.querySelector<HTMLInputElement>(':checked')?.focus();
}
