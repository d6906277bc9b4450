import { type Decimal, ZERO } from './decimal.ts';
import type { Interval } from './grid.ts';
import type { Warning } from './provenance.ts';
import type { TimeRange } from './time.ts';

/** The values of one period. A quantity that the source does not measure is null, never zero. */
export interface Bar {
  readonly openTimeMs: number;
  readonly open: Decimal;
  readonly high: Decimal;
  readonly low: Decimal;
  readonly close: Decimal;
  /** In the base asset. */
  readonly volume: Decimal | null;
  /** In the currency of the prices. */
  readonly quoteVolume: Decimal | null;
  readonly trades: number | null;
  /** The part of `volume` that takers bought. Absent where the source does not report it. */
  readonly takerBuyVolume?: Decimal;
  /** The part of `quoteVolume` that takers bought. Absent where the source does not report it. */
  readonly takerBuyQuoteVolume?: Decimal;
  /** Perpetual futures only: a fraction per funding period. */
  readonly fundingRate?: Decimal;
  /** Perpetual futures only: in the base asset. */
  readonly openInterest?: Decimal;
}

/** A bar as a vendor reports it. */
export interface SourceBar extends Bar {
  /** The vendor's own word on whether the values are final; absent where it gives none. */
  readonly closed?: boolean;
}

/** A bar as clients get it. Never changed in place, so it can be shared and used as a cache key. */
export interface Candle extends Bar {
  /** The market's canonical symbol. */
  readonly market: string;
  readonly interval: Interval;
  readonly closed: boolean;
  readonly filled: boolean;
}

/** What the candles of some periods lack. Only an answer that shows one of those periods carries the warning. */
export interface RangeWarning extends TimeRange {
  readonly warning: Warning;
}

/** A period without trades, at the close of an earlier bar. What the source does not measure stays unknown. */
export function flatAfter(previous: Bar, openTimeMs: number): Bar {
  const { close } = previous;
  return {
    openTimeMs,
    open: close,
    high: close,
    low: close,
    close,
    volume: previous.volume && ZERO,
    quoteVolume: previous.quoteVolume && ZERO,
    trades: previous.trades === null ? null : 0,
    takerBuyVolume: previous.takerBuyVolume && ZERO,
    takerBuyQuoteVolume: previous.takerBuyQuoteVolume && ZERO,
  };
}
