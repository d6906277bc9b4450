import type { Call } from '../../../domain/call.ts';
import type { Stop } from '../../../domain/clock.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { Sourced } from '../../../domain/provenance.ts';

/** A market now and over the last 24 hours. A figure that the vendor lacks is left out, and so is a price of zero. */
export interface SourceTicker {
  readonly lastPrice?: Decimal;
  readonly open24h?: Decimal;
  readonly high24h?: Decimal;
  readonly low24h?: Decimal;
  /** A fraction. Vendors round it, so it is used only where it cannot be worked out from `lastPrice` and `open24h`. */
  readonly priceChange24h?: Decimal;
  readonly volume24h?: Decimal;
  readonly quoteVolume24h?: Decimal;
  readonly bid?: Decimal;
  readonly ask?: Decimal;
  /** The vendor's time for these figures. */
  readonly timeMs?: number;
}

export interface TickerListener {
  /** All figures, never a delta. */
  onTicker(ticker: SourceTicker): void;
  /** The vendor has the subscription. From here on, silence means that nothing changed. */
  onUp(): void;
  /** No pushes come until the next `onUp`: the socket is down, or the vendor refused this subscription. */
  onDown(): void;
}

/** Tickers of the markets in the source's list, by their `id` there. Shared code batches, caches and polls. */
export interface TickerSource {
  /** The most ids in one `fetch`. Infinity where one request answers for every market. */
  readonly batchSize: number;
  /** How long an answer is reused, and how often it is asked for while no socket delivers. */
  readonly refreshMs: number;
  /**
   * One request, with no cache of its own. The answer may hold more markets than were asked for, and all are kept.
   * A market that the vendor does not know, or whose row cannot be read, is left out. Where the vendor refuses a whole
   * batch for one unknown id, this rejects with `UNKNOWN_MARKET`, and the caller splits the batch.
   */
  fetch(ids: readonly string[], call: Call): Promise<Sourced<ReadonlyMap<string, SourceTicker>>>;
  /** Absent when the source has no ticker socket or it is off. Called once for a market, however many watch it. */
  watch?(id: string, listener: TickerListener): Stop;
  /** True where pushes never hold a bid and an ask, which are then polled beside the socket. */
  readonly pushesLackBidAsk?: boolean;
}

export interface TickerCapabilities {
  tickers: TickerSource;
}
