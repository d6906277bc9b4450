import { CandlestickSeries, type IChartApi } from 'lightweight-charts';
import { bindChart, createCandleFeed, createClient } from 'wickgate/client';

export function showCandles(chart: IChartApi, url: string) {
  const client = createClient({ url });
  const feed = createCandleFeed(client, { market: 'binance:BTC/USDT', interval: 'MINUTE_1' });
  bindChart(feed, { chart, series: chart.addSeries(CandlestickSeries) });
  return client.close;
}
