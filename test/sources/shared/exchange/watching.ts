import { testCall } from '../../../support/runtime.ts';

export async function listMarkets({ adapter }) {
  const { value } = await adapter.marketList.load(testCall());
  return value.map((row) => ({ ...row, series: () => adapter.marketList.series(row) }));
}

export async function seriesOf(source, name = 'BTC/USDT') {
  return (await listMarkets(source)).find((market) => market.name === name).series();
}

/** Watches a series and keeps what its listener is told. */
export function watch(series, interval = 'MINUTE_1') {
  const bars = [];
  const states: string[] = [];
  const { stop, renew } = series.watch(interval, {
    onBar: (bar) => bars.push(bar),
    onUp: () => states.push('up'),
    onDown: () => states.push('down'),
  });
  return { bars, states, stop, renew, isUp: () => states.at(-1) === 'up' };
}

/** Watches this many series, over the busy markets at each of their intervals. */
export async function watchMany(source, count: number) {
  const all = (await listMarkets(source)).filter(({ active }) => active).map((market) => market.series());
  return all[0].intervals
    .flatMap((interval) => all.map((series) => () => watch(series, interval)))
    .slice(0, count)
    .map((start) => start());
}

export function watchTicker({ adapter }, id: string) {
  const tickers = [];
  const states: string[] = [];
  const stop = adapter.tickers.watch(id, {
    onTicker: (ticker) => tickers.push(ticker),
    onUp: () => states.push('up'),
    onDown: () => states.push('down'),
  });
  return { tickers, states, stop };
}
