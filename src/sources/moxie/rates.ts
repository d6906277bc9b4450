import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import { decode, unsignedDecimal } from '../shared/wire.ts';
import { refreshMsOf } from './candles.ts';
import { isVendorError, ONE_REQUEST } from './errors.ts';
import type { Pair, Tier } from './settings.ts';

/** `lastPrice` has no way to show an age, so a rate that has missed several collections is not passed on. */
const MAX_AGE_MS = 20 * MINUTE_MS;
/** The most that the vendor's own clients are known to ask for at once. */
const BATCH_SIZE = 19;

const rate = unsignedDecimal.nullable();
const age = unsignedDecimal.transform((seconds) => Number(seconds) * SECOND_MS);

const March = z.object({ rates: z.array(z.object({ pair: z.string(), vwap: rate, freshness_seconds: age })) });
const April = z.object({ data: z.record(z.string(), z.object({ rate, data_freshness_seconds: age })) });

type Rates = ReadonlyMap<string, { readonly rate: Decimal | null; readonly ageMs: number }>;

function readRates(body: unknown): Rates {
  if (typeof body === 'object' && body !== null && 'rates' in body) {
    const { rates } = decode('MOXIE', March, body);
    return new Map(rates.map((row) => [row.pair, { rate: row.vwap, ageMs: row.freshness_seconds }]));
  }
  const rows = Object.entries(decode('MOXIE', April, body).data);
  return new Map(rows.map(([id, row]) => [id, { rate: row.rate, ageMs: row.data_freshness_seconds }]));
}

/** A call costs the same for one pair as for many, so each one fetches and caches the pair's whole batch. */
export function rateReader(
  client: HttpClient,
  clock: Clock,
  tier: Tier,
  pairs: readonly Pair[],
): (pair: Pair, call: Call) => Promise<Decimal | null> {
  const readBatch = client.endpoint<readonly Pair[], Rates>({
    request: (batch) => ({
      path: '/v1/rates/live',
      query: { pairs: batch.map(({ id }) => id).join(',') },
      cost: ONE_REQUEST,
    }),
    lifetimeMs: refreshMsOf(tier),
    classify: ({ status, body }) => (status === 404 && isVendorError(body) ? 'answer' : undefined),
    decode: ({ status, body }) => (status === 404 ? new Map() : readRates(body)),
  });

  return async (pair, call) => {
    const start = Math.floor(pairs.indexOf(pair) / BATCH_SIZE) * BATCH_SIZE;
    const { value, provenance } = await readBatch(pairs.slice(start, start + BATCH_SIZE), call);
    const found = value.get(pair.id);
    if (!found || found.rate === ZERO) return null;
    return found.ageMs + clock.now() - provenance.fetchedAtMs > MAX_AGE_MS ? null : found.rate;
  };
}
