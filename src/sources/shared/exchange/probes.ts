import type { Call } from '../../../domain/call.ts';
import { type Stop, sleep } from '../../../domain/clock.ts';
import { GatewayError } from '../../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../../domain/grid.ts';
import { DAY_MS, MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import { type Probe, type ProbeResult, proved, unproved } from '../../probe.ts';
import type { SourceEnvironment } from '../../source.ts';
import type { CandleSeries } from '../capabilities/candles.ts';
import type { MarketListSource } from '../capabilities/markets.ts';
import type { TickerSource } from '../capabilities/tickers.ts';
import { badResponse } from '../wire.ts';
import type { Exchange } from './exchange.ts';

const FIRST_PUSH_SECONDS = 15;
/** Old enough for the history route of an exchange that has one. */
const HISTORY_AGE_MS = 7 * DAY_MS;

interface Subjects {
  readonly marketList: MarketListSource;
  readonly tickers: TickerSource;
  /** Of a market busy enough to have a candle in every minute, and a push within seconds. */
  readonly series: CandleSeries;
}

type Watch = (onPush: () => void, onDown: (problem?: string) => void) => Stop | undefined;

export function createProbes(
  { source, label }: Exchange,
  { clock, vendorClocks }: SourceEnvironment,
  { marketList, tickers, series }: Subjects,
): Probe[] {
  const minuteAt = (ageMs: number): number => floorToGrid(GRIDS.MINUTE_1, vendorClocks.of(source).now() - ageMs);

  async function readMarkets(call: Call): Promise<ProbeResult> {
    const { value, warnings = [] } = await marketList.load(call);
    return proved([`${value.length} markets.`, ...warnings.map(({ message }) => message)].join(' '));
  }

  async function readCandles(ageMs: number, call: Call): Promise<ProbeResult> {
    const toMs = minuteAt(ageMs);
    const fromMs = toMs - 15 * MINUTE_MS;
    const { value } = await series.fetch('MINUTE_1', { fromMs, toMs }, call);
    if (value.bars.some((bar) => bar.openTimeMs >= fromMs && bar.openTimeMs < toMs)) return proved();
    throw badResponse(source, `it has no candle of ${series.id} just before ${new Date(toMs).toISOString()}`);
  }

  /** The exchanges do not all document which row a request with only an upper bound gets. */
  async function findEarlier(call: Call): Promise<ProbeResult> {
    const beforeMs = minuteAt(HISTORY_AGE_MS);
    const foundMs = await series.findEarlier?.('MINUTE_1', beforeMs, call);
    if (foundMs === beforeMs - MINUTE_MS) return proved();
    return unproved(`asked for the newest candle of ${series.id} before a time, it did not give the minute before`);
  }

  async function readTickers(call: Call): Promise<ProbeResult> {
    const { value } = await tickers.fetch([series.id], call);
    const { lastPrice, open24h, volume24h } = value.get(series.id) ?? {};
    if (lastPrice && open24h && volume24h) return proved();
    throw badResponse(source, `it has no ticker of ${series.id} with a price, an open and a volume`);
  }

  async function awaitPush(watch: Watch, call: Call): Promise<ProbeResult> {
    const done = new AbortController();
    let stop: Stop | undefined;
    try {
      return await new Promise((resolve, reject) => {
        const fail = (problem = 'it is down'): void =>
          reject(new GatewayError('UPSTREAM_UNAVAILABLE', `${label}'s socket failed: ${problem}.`, { source }));
        stop = watch(() => resolve(proved()), fail);
        sleep(clock, FIRST_PUSH_SECONDS * SECOND_MS, AbortSignal.any([call.signal, done.signal])).then(
          () => fail(`nothing was pushed within ${FIRST_PUSH_SECONDS} seconds`),
          reject,
        );
      });
    } finally {
      done.abort();
      stop?.();
    }
  }

  const onUp = (): void => {};
  const watchCandles: Watch = (onBar, onDown) => series.watch?.('MINUTE_1', { onBar, onUp, onDown })?.stop;
  const watchTicker: Watch = (onTicker, onDown) => tickers.watch?.(series.id, { onTicker, onUp, onDown });

  const probes: (Probe | undefined)[] = [
    { name: 'markets', run: readMarkets },
    { name: 'candles', run: (call) => readCandles(0, call) },
    { name: 'old candles', run: (call) => readCandles(HISTORY_AGE_MS, call) },
    series.findEarlier && { name: 'earlier candle', run: findEarlier },
    { name: 'tickers', run: readTickers },
    series.watch && { name: 'socket', run: (call) => awaitPush(watchCandles, call) },
    tickers.watch && { name: 'ticker socket', run: (call) => awaitPush(watchTicker, call) },
  ];
  return probes.filter((probe) => probe !== undefined);
}
