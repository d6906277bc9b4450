import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import { badResponse, decode, decodeRows, unsignedDecimal } from '../shared/wire.ts';
import { refreshMsOf } from './candles.ts';
import { answerIfNoData, isUnknownPair, ONE_REQUEST } from './errors.ts';
import type { Tier } from './settings.ts';

/** `lastPrice` has no way to show an age, so a rate that has missed several collections is not passed on. */
const MAX_AGE_MS = 20 * MINUTE_MS;
/** The most that the vendor's own clients are known to ask for at once. */
const BATCH_SIZE = 19;

const rate = unsignedDecimal.nullable();
const age = unsignedDecimal.transform((seconds) => Number(seconds) * SECOND_MS);

interface Rate {
  readonly rate: Decimal | null;
  readonly ageMs: number;
}

const MarchRow = z
  .object({ pair: z.string(), vwap: rate, freshness_seconds: age })
  .transform((row): [string, Rate] => [row.pair, { rate: row.vwap, ageMs: row.freshness_seconds }]);
const AprilEntry = z.tuple([
  z.string(),
  z.object({ rate, data_freshness_seconds: age }).transform((row) => ({ ...row, ageMs: row.data_freshness_seconds })),
]);

interface Rates {
  readonly byPair: ReadonlyMap<string, Rate>;
  /** Set if a row was unreadable. A pair that is missing may then have been that row. */
  readonly loss?: string;
}

function toRates({ rows, warnings }: { rows: [string, Rate][]; warnings: Warning[] }): Rates {
  return { byPair: new Map(rows), loss: warnings[0]?.message };
}

function readRates(body: unknown): Rates {
  if (typeof body === 'object' && body !== null && 'rates' in body) {
    const { rates } = decode('MOXIE', z.object({ rates: z.array(z.unknown()) }), body);
    return toRates(decodeRows('MOXIE', MarchRow, rates));
  }
  const { data } = decode('MOXIE', z.object({ data: z.record(z.string(), z.unknown()) }), body);
  return toRates(decodeRows('MOXIE', AprilEntry, Object.entries(data)));
}

/** Null if the vendor has no fresh rate for the pair of this id. */
export type RateReader = (id: string, call: Call) => Promise<Sourced<Decimal | null>>;

/** A call costs the same for one pair as for many, so each one fetches and caches the pair's whole batch. */
export function rateReader(client: HttpClient, clock: Clock, tier: Tier, listedIds: readonly string[]): RateReader {
  /** Null if the vendor refuses a pair of the batch. */
  const readBatch = client.endpoint<readonly string[], Rates | null>({
    request: (ids) => ({ path: '/v1/rates/live', query: { pairs: ids.join(',') }, cost: ONE_REQUEST }),
    lifetimeMs: refreshMsOf(tier),
    classify: (reply) => (isUnknownPair(reply) ? 'answer' : answerIfNoData(reply)),
    decode: (reply) =>
      isUnknownPair(reply) ? null : reply.status === 404 ? { byPair: new Map() } : readRates(reply.body),
  });

  return async (id, call) => {
    const start = Math.floor(listedIds.indexOf(id) / BATCH_SIZE) * BATCH_SIZE;
    const batch = await readBatch(start < 0 ? [id] : listedIds.slice(start, start + BATCH_SIZE), call);
    // One pair that was withdrawn must not cost the others their rates.
    const { value, provenance } = batch.value ? batch : await readBatch([id], call);
    const found = value?.byPair.get(id);
    if (!found && value?.loss) throw badResponse('MOXIE', value.loss);
    const tooOldAtMs = provenance.fetchedAtMs + MAX_AGE_MS - (found?.ageMs ?? 0);
    if (!found || found.rate === ZERO || clock.now() > tooOldAtMs) return { value: null, provenance };
    call.freshUntil?.(tooOldAtMs);
    return { value: found.rate, provenance };
  };
}
