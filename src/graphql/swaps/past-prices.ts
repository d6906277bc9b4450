import type { OnchainRef } from '../../domain/address.ts';
import type { Candle } from '../../domain/candle.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { GRIDS, type Interval } from '../../domain/grid.ts';
import { tokenSymbol } from '../../domain/market-symbol.ts';
import { countLeading } from '../../domain/ranges.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { Reader } from '../../onchain/reader.ts';
import type { PastPrices } from '../../onchain/swaps/swap-value.ts';
import { type Context, perContext, type Services } from '../context.ts';
import { readerOf } from '../onchain/reader.ts';

/** Older swaps are priced by the hour, so that a page which spans months takes a few requests. */
const FINE_AGE_MS = 3 * DAY_MS;
/** Candles are read in fixed runs of periods, which all swaps and operations share. */
const PERIODS_PER_READ = 864;
/** How long a candle's close stands for the periods without trades after it. */
const MAX_CARRY_MS = HOUR_MS;
/** The present price stands only for a swap that is younger. */
const PRESENT_MS = 5 * MINUTE_MS;

/** That no source has the token's candles is no failure. */
function noneIfUnknown(error: unknown): Candle[] {
  if (error instanceof GatewayError && ['UNKNOWN_MARKET', 'SOURCE_NOT_CONFIGURED'].includes(error.code)) return [];
  throw error;
}

/** Loads tokens' prices from their USD candles, for one operation or one poll. */
export function createPastPrices({ markets, history, runtime }: Services, reader: Reader): PastPrices {
  const { call } = reader;
  const reads = new Map<string, Promise<readonly Candle[]>>();

  async function read(symbol: string, interval: Interval, startMs: number, toMs: number): Promise<readonly Candle[]> {
    const market = await markets.resolve(symbol, call);
    const query = { market, interval, fromMs: startMs - MAX_CARRY_MS, toMs, first: 2 * PERIODS_PER_READ };
    const page = await history.page(query, call);
    call.freshUntil?.(page.freshUntilMs, page.isOvertaken);
    return page.candles;
  }

  async function fromCandles(token: OnchainRef, timeMs: number, interval: Interval): Promise<Decimal | null> {
    const { lengthMs } = GRIDS[interval];
    const spanMs = PERIODS_PER_READ * lengthMs;
    const startMs = timeMs - (timeMs % spanMs);
    const key = `${tokenSymbol(token)} ${interval} ${startMs}`;
    const reading =
      reads.get(key) ?? read(tokenSymbol(token), interval, startMs, startMs + spanMs).catch(noneIfUnknown);
    reads.set(key, reading);
    const candles = await reading;
    const candle = candles[countLeading(candles, ({ openTimeMs }) => openTimeMs <= timeMs) - 1];
    if (!candle || timeMs >= candle.openTimeMs + lengthMs + MAX_CARRY_MS) return null;
    // The open, since it is the one value of a forming candle that stays.
    return timeMs < candle.openTimeMs + lengthMs ? candle.open : candle.close;
  }

  return async (token, timeMs) => {
    const ageMs = runtime.clock.now() - timeMs;
    if (ageMs < FINE_AGE_MS) call.freshUntil?.(timeMs + (ageMs < PRESENT_MS ? PRESENT_MS : FINE_AGE_MS));
    const price = await fromCandles(token, timeMs, ageMs < FINE_AGE_MS ? 'MINUTE_5' : 'HOUR_1');
    return price ?? (ageMs < PRESENT_MS ? reader.tokens.read(token, 'priceUsd') : null);
  };
}

export const pastPricesOf: (context: Context) => PastPrices = perContext((context) =>
  createPastPrices(context.services, readerOf(context)),
);
