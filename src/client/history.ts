import { type Client, required } from './client.ts';
import {
  FeedHistoryDocument,
  type FeedHistoryQuery,
  type FeedHistoryQueryVariables,
  type Interval,
} from './generated/operations.ts';

export type HistoryPage = NonNullable<FeedHistoryQuery['candles']>;

/** Prices and volumes are exact decimal strings, and times ISO 8601. */
export type Candle = HistoryPage['nodes'][number];

export interface Series {
  /** A market symbol, such as `binance:BTC/USDT`. */
  readonly market: string;
  readonly interval: Interval;
}

export const MAX_PAGE_SIZE = 5000;

export async function readHistory(
  client: Client,
  variables: Series & FeedHistoryQueryVariables,
  signal: AbortSignal,
): Promise<HistoryPage> {
  const { data, errors } = await client.query(FeedHistoryDocument, variables, signal);
  return required(data.candles, errors);
}

export function isSameCandle(a: Candle, b: Candle): boolean {
  const fields = ['openTime', 'open', 'high', 'low', 'close', 'volume', 'quoteVolume', 'closed'] as const;
  return fields.every((field) => a[field] === b[field]);
}
