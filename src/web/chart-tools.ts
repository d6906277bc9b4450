import { byId } from './dom.ts';
import { recall, remember } from './storage.ts';

export interface ChartStyle {
  readonly isLine: boolean;
  readonly isLogarithmic: boolean;
  /** In candles. 0 for no moving average. */
  readonly averageLength: number;
}

/** Reports the remembered style at once, and then each change. */
export function startChartTools(onChange: (style: ChartStyle) => void): void {
  const [line, log, average] = [byId('line'), byId('log'), byId('average', HTMLSelectElement)];
  const report = (): void =>
    onChange({
      isLine: line.ariaPressed === 'true',
      isLogarithmic: log.ariaPressed === 'true',
      averageLength: Number(average.value),
    });

  for (const button of [line, log]) {
    button.ariaPressed = String(recall(button.id) === 'true');
    button.addEventListener('click', () => {
      button.ariaPressed = String(button.ariaPressed !== 'true');
      remember(button.id, button.ariaPressed);
      report();
    });
  }
  for (const option of average.options) if (option.value === recall('average')) option.selected = true;
  average.addEventListener('change', () => {
    remember('average', average.value);
    report();
  });
  report();
}
