import type { Call } from '../../domain/call.ts';
import { type Clock, sleep } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { sameValues } from '../bar-order.ts';
import { LAST_CHECK_AGE_MS } from '../history/confirmation.ts';
import type { CandleHistory, CandlePage, CandleQuery } from '../types.ts';
import type { CandleChange } from './subscribers.ts';

const LEAST_WAIT_MS = 30 * SECOND_MS;
/** Enough for every confirmation of a gap, and for a few that fail. */
const MAX_CHECKS = 8;

/** The part of a subscriber's first updates that came from history. */
export interface Replay {
  readonly query: CandleQuery;
  readonly page: CandlePage;
}

/**
 * A replay may have gaps that the source has yet to confirm. This follows it until it has settled, and corrects the one
 * subscriber who got it. Rejects when the call aborts.
 */
export async function checkReplay(
  history: CandleHistory,
  clock: Clock,
  { query, page: first }: Replay,
  call: Call,
  send: (change: CandleChange) => void,
): Promise<void> {
  let page = first;
  for (let checks = 0; checks < MAX_CHECKS && page.freshUntilMs < Number.POSITIVE_INFINITY; checks++) {
    const waitMs = Math.max(page.freshUntilMs - clock.now(), LEAST_WAIT_MS * 2 ** checks);
    await sleep(clock, Math.min(waitMs, LAST_CHECK_AGE_MS), call.signal);
    const sent = new Map(page.candles.map((candle) => [candle.openTimeMs, candle]));
    try {
      page = await history.page(query, call);
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
    }
    const { provenance, warnings } = page;
    for (const candle of page.candles) {
      const known = sent.get(candle.openTimeMs);
      if (candle.closed && !(known && sameValues(known, candle)))
        send({ kind: 'CORRECTION', candle, provenance, warnings });
    }
  }
}
