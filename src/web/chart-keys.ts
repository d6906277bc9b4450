import type { IChartApiBase } from 'lightweight-charts';

/** The library has no keyboard control of its own. */
export function steer(chart: IChartApiBase, event: KeyboardEvent): void {
  const scale = chart.timeScale();
  const range = scale.getVisibleLogicalRange();
  if (!range || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = (range.to - range.from) / 5;
  const move = (from: number, to: number): void =>
    scale.setVisibleLogicalRange({ from: range.from + from, to: range.to + to });

  if (event.key === 'ArrowLeft') move(-step, -step);
  else if (event.key === 'ArrowRight') move(step, step);
  else if (event.key === '+' || event.key === '=') move(step, 0);
  else if (event.key === '-') move(-step, 0);
  else if (event.key === 'End') scale.scrollToRealTime();
  else return;
  event.preventDefault();
}
