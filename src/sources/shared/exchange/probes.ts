import type { Call } from '../../../domain/call.ts';
import { type Clock, sleep } from '../../../domain/clock.ts';
import { GatewayError } from '../../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../../domain/grid.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import type { Probe } from '../../source.ts';
import type { BarWatch, CandleSeries, MarketList } from '../capabilities/candles.ts';
import { badResponse } from '../wire.ts';
import type { Exchange } from './exchange.ts';

const FIRST_PUSH_SECONDS = 15;

/** `series` is that of a market busy enough to have recent candles and a push within seconds. */
export function createProbes(exchange: Exchange, clock: Clock, markets: MarketList, series: CandleSeries): Probe[] {
  const { source, label } = exchange;

  async function readRecentCandles(call: Call): Promise<void> {
    const toMs = floorToGrid(GRIDS.MINUTE_1, clock.now());
    const fromMs = floorToGrid(GRIDS.MINUTE_1, toMs, -5);
    const { value } = await series.fetch('MINUTE_1', { fromMs, toMs }, call);
    if (value.bars.some((bar) => bar.openTimeMs >= fromMs && bar.openTimeMs < toMs)) return;
    throw badResponse(source, `it has no candle of ${series.id} in the last five minutes`);
  }

  async function awaitPush(call: Call): Promise<void> {
    const done = new AbortController();
    let watch: BarWatch | null | undefined;
    try {
      await new Promise((resolve, reject) => {
        const fail = (problem = 'it is down'): void =>
          reject(new GatewayError('UPSTREAM_UNAVAILABLE', `${label}'s socket failed: ${problem}.`, { source }));
        watch = series.watch?.('MINUTE_1', { onBar: resolve, onUp: () => {}, onDown: fail });
        sleep(clock, FIRST_PUSH_SECONDS * SECOND_MS, AbortSignal.any([call.signal, done.signal])).then(
          () => fail(`no candle came within ${FIRST_PUSH_SECONDS} seconds`),
          reject,
        );
      });
    } finally {
      done.abort();
      watch?.stop();
    }
  }

  return [
    { name: 'markets', run: (call) => markets.list(call) },
    { name: 'candles', run: readRecentCandles },
    ...(series.watch ? [{ name: 'socket', run: awaitPush }] : []),
  ];
}
