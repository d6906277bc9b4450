import { z } from 'zod';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { SourceBar } from '../../domain/candle.ts';
import type { Clock } from '../../domain/clock.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { DAY_MS, formatTime, HOUR_MS, parseTime, type TimeRange } from '../../domain/time.ts';
import type { CandleCapabilities } from '../shared/capabilities/candles.ts';
import { decode, unsignedDecimal } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import { aboutToken } from './token-markets.ts';

/** `15m` and `4h` are accepted too, but the indexer is not known to produce them, so they are rolled up. */
const INTERVAL_NAMES: Partial<Record<Interval, string>> = { MINUTE_5: '5m', HOUR_1: '1h', DAY_1: '24h' };
/** Any cap on rows is not public, so a window stays well under a likely one. */
const PAGE_SIZE = 400;
/** The indexer is known to cover this much. What is older may or may not have been backfilled. */
const COVERED_MS = 7 * DAY_MS;

/** How the vendor fills a period without swaps is not public, and zero is no price. */
const price = unsignedDecimal.nullable().transform((value) => (value === ZERO ? null : value));
const Row = z.object({
  timestamp: z.union([z.string(), z.number()]).transform(parseTime).pipe(z.number('expected a time')),
  open: price,
  high: price,
  low: price,
  close: price,
  volume: unsignedDecimal.nullish(),
  volumeUsd: unsignedDecimal.nullish(),
});

function toBars({ timestamp, open, high, low, close, volume, volumeUsd }: z.output<typeof Row>): SourceBar[] {
  if (open === null || high === null || low === null || close === null) return [];
  const inTokens = volume && volumeUsd && isWholeTokens(volume, volumeUsd, low, high) ? volume : null;
  return [
    { openTimeMs: timestamp, open, high, low, close, volume: inTokens, quoteVolume: volumeUsd ?? null, trades: null },
  ];
}

/** The unit of `volume` is not public. It is whole tokens if it comes to `volumeUsd` at the bar's own prices. */
function isWholeTokens(volume: Decimal, volumeUsd: Decimal, low: Decimal, high: Decimal): boolean {
  const [tokens, usd] = [Number(volume), Number(volumeUsd)];
  return usd >= 0.9 * tokens * Number(low) && usd <= 1.1 * tokens * Number(high);
}

export function tokenCandles(api: Api, clock: Clock): CandleCapabilities['tokenCandles'] {
  const read = api.find<{ token: OnchainRef; interval: Interval; range: TimeRange }, SourceBar[]>({
    // Whether the bounds are inclusive is not public, so the range starts a period early.
    request: ({ token, interval, range }) =>
      aboutToken(token, '/ohlcv', {
        interval: INTERVAL_NAMES[interval],
        from: formatTime(floorToGrid(GRIDS[interval], range.fromMs, -1)),
        to: formatTime(range.toMs),
        refresh: 1,
      }),
    lifetimeMs: 0,
    read: (body) => decode(SOURCE, z.object({ data: z.array(Row) }), body).data.flatMap(toBars),
  });

  return (token) =>
    isIndexed(token.chain)
      ? {
          source: SOURCE,
          id: refKey(token),
          intervals: ['MINUTE_5', 'HOUR_1', 'DAY_1'],
          pageSize: () => PAGE_SIZE,
          startsAtMs: Date.UTC(2021, 0, 1),
          closeGraceMs: 45_000,
          settleMs: HOUR_MS,
          refreshMs: 30_000,
          async fetch(interval, range, call) {
            const answer = await read({ token, interval, range }, call);
            if (answer.value === null) {
              const message = `Token Aggregation does not know the token ${token.address} on ${token.chain.name}.`;
              throw new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
            }
            const coveredFromMs = ceilToGrid(GRIDS[interval], clock.now() - COVERED_MS);
            const knownFromMs = answer.value.reduce((ms, bar) => Math.min(ms, bar.openTimeMs), coveredFromMs);
            return {
              ...answer,
              value: { bars: answer.value, knownFromMs: knownFromMs > range.fromMs ? knownFromMs : undefined },
            };
          },
        }
      : null;
}
