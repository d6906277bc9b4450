import { CandlestickSeries, createChart } from 'lightweight-charts';
import { bindChart, createCandleFeed, createClient } from 'wickgate/client';

const client = createClient({ url: 'http://127.0.0.1:4000/graphql' });
const feed = createCandleFeed(client, { market: 'binance:BTC/USDT', interval: 'MINUTE_1' });

const chart = createChart(document.body, { height: 400, timeScale: { timeVisible: true } });
bindChart(feed, { chart, series: chart.addSeries(CandlestickSeries) });
