import { CandlestickSeries, createChart, HistogramSeries } from 'lightweight-charts';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { bindChart, type Interval } from 'wickgate/client';
import { useCandles } from 'wickgate/react';
import { formatPrice } from './format.ts';
import { Panel } from './panel.tsx';

const INTERVALS: [label: string, Interval][] = [
  ['1m', 'MINUTE_1'],
  ['15m', 'MINUTE_15'],
  ['1h', 'HOUR_1'],
  ['1D', 'DAY_1'],
];
const LINE = '#8b93a71f';

export function Chart({ market }: { market: string }): ReactElement {
  const [interval, chooseInterval] = useState<Interval>('MINUTE_15');
  const { feed, candles, ...status } = useCandles({ market, interval });
  const container = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (!feed || !container.current) return;
    const chart = createChart(container.current, {
      autoSize: true,
      layout: { background: { color: 'transparent' }, textColor: '#7d869c' },
      grid: { vertLines: { color: LINE }, horzLines: { color: LINE } },
      rightPriceScale: { borderColor: LINE, scaleMargins: { top: 0.08, bottom: 0.2 } },
      timeScale: { borderColor: LINE, timeVisible: true },
    });
    const volume = chart.addSeries(HistogramSeries, {
      priceScaleId: '',
      lastValueVisible: false,
      priceLineVisible: false,
    });
    volume.priceScale().applyOptions({ scaleMargins: { top: 0.85, bottom: 0 } });
    const unbind = bindChart(feed, { chart, volume, series: chart.addSeries(CandlestickSeries) });
    return () => {
      unbind();
      chart.remove();
    };
  }, [feed]);

  const close = candles.at(-1)?.close;
  const controls = (
    <>
      <data value={close ?? ''}>{formatPrice(close)}</data>
      <nav aria-label="Interval">
        {INTERVALS.map(([label, value]) => (
          <button key={value} type="button" aria-pressed={value === interval} onClick={() => chooseInterval(value)}>
            {label}
          </button>
        ))}
      </nav>
    </>
  );
  return (
    <Panel name="Chart" title={market} status={status} controls={controls}>
      <div ref={container} className="plot" />
    </Panel>
  );
}
